// Builds a ribbon filter: spreads the keys over layers, then solves the band.
#pragma once

#include <cstddef>

#include "core/block/hash_list.h"
#include "core/block/kind.h"
#include "core/block/ribbon/model.h"

namespace trommel::block::ribbon {

// As Kind::build.
Payload BuildPayload(HashList hashes, size_t bytes, size_t suffix_bytes,
                     Tuning tuning);

}  // namespace trommel::block::ribbon
