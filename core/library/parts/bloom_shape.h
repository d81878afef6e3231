// What every Bloom filter of bits or counters does with its shape.
#pragma once

#include <cstdint>

#include "core/library/parts/envelope.h"
#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel::library {

inline constexpr uint32_t kMaxHashes = 64;

// m = -k n / ln(1 - p^(1/k)), unrounded and unchecked.
double BloomSlots(double keys, double fp_rate, uint32_t hashes);

// The shape from the textbook's formulas, which hold on average.
BloomShape TextbookShape(double keys, double fp_rate);

// How many slots a few keys happen to set decides their filter's rate, far more
// than the formulas do. Where chance could raise the rate by half, this adds
// the slots that meet `fp_rate` even so. Any other shape is returned as it is.
BloomShape WithRoomForChance(BloomShape shape, double keys, double fp_rate);

// Returns `shape`.
BloomShape CheckedShape(BloomShape shape);
void RequireSameShape(BloomShape ours, BloomShape theirs);

void WriteShape(FileWriter& out, BloomShape shape);
BloomShape ReadShape(FileReader& in);

// The exact rate with `used` slots set.
double FpRateWithUsed(BloomShape shape, uint64_t used);
// -(m / k) ln(1 - used / m).
double KeysWithUsed(BloomShape shape, uint64_t used);

FilterDescription DescribeBloom(BloomShape shape, uint32_t slot_bits,
                                double fp_rate);
// Adds what the used slots tell.
FilterDescription DescribeUsedBloom(BloomShape shape, uint32_t slot_bits,
                                    uint64_t used);

}  // namespace trommel::library
