// Builds a cuckoo filter from all of its hashes at once.
#pragma once

#include <cstddef>

#include "core/block/hash_list.h"
#include "core/block/kind.h"

namespace trommel::block::cuckoo {

// As Kind::build.
Payload BuildPayload(HashList hashes, size_t bytes, size_t suffix_bytes,
                     bool semi_sorted);

}  // namespace trommel::block::cuckoo
