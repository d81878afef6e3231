// The size and false-positive rate of a Bloom filter.
#pragma once

#include <cstddef>

#include "core/block/bloom/shape.h"

namespace trommel::block::bloom {

// The shape with the lowest rate in `bytes` bytes; one line at least.
Shape ShapeFor(size_t entries, size_t bytes);

double FpRate(size_t entries, Shape shape);

}  // namespace trommel::block::bloom
