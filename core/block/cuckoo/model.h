// The size and false-positive rate of a cuckoo filter.
#pragma once

#include <cstddef>

#include "core/block/cuckoo/shape.h"

namespace trommel::block::cuckoo {

// The widest fingerprints that leave an SST's build enough slots in `bytes`
// bytes, or the smallest shape with enough if none do.
Shape ShapeFor(size_t entries, size_t bytes, bool semi_sorted);

// For `entries` distinct keys.
double FpRate(size_t entries, Shape shape);

}  // namespace trommel::block::cuckoo
