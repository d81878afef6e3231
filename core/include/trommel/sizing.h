// Sizes and rates in closed form. Nothing here allocates a filter.
//
// Throughout the library, `capacity` is a number of distinct keys, `fp_rate` is
// the rate when that many are in, and a working `load` below 1 leaves room: the
// structure is then only that full at `capacity`.
#pragma once

#include <cstdint>

namespace trommel {

struct BloomShape {
  // Bits, or counters in the filters that count.
  uint64_t slots = 0;
  // From 1 to 64.
  uint32_t hashes = 0;
};

// The formulas hold on average, and a filter of a few keys can be far from its
// average. So where chance could raise the rate by half (below about 80 keys at
// 1%, or 260 at 1e-7), the next two functions add the slots that meet it even
// so.

// m = -n ln p / (ln 2)^2 and the best whole k. Where a whole k would miss the
// rate by over a hundredth of it, m is raised to meet it.
BloomShape OptimalBloomShape(uint64_t capacity, double fp_rate,
                             double load = 1);

// The smallest filter with this many hashes: m = -k n / ln(1 - p^(1/k)).
BloomShape BloomShapeForHashes(uint64_t capacity, double fp_rate,
                               uint32_t hashes);

// (1 - e^(-k n / m))^k.
double BloomFpRate(BloomShape shape, uint64_t keys);

// 1 - (1 - 2^-f)^(2 * 4 * load), where no key has two copies.
double CuckooFpRate(uint32_t fingerprint_bits, double load);

// 1 - (1 - 2^-b)^n.
double FingerprintFpRate(uint32_t fingerprint_bits, uint64_t keys);

}  // namespace trommel
