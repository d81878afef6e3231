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
