// The cache-local Bloom filter.
#pragma once

#include "core/block/kind.h"

namespace trommel::block::bloom {

extern const Kind kKind;

}  // namespace trommel::block::bloom
