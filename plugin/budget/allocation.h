// The one rule that spreads memory over filters.
//
// A filter with n entries and b bits per key, which meets m misses, wastes
// m * 2^-b reads. For a fixed total of bits, the sum over all filters is least
// when each has
//
//   b = base + log2(m / n)
//
// with the same base. The base is the price of a bit: one more bit anywhere
// saves ln(2) * 2^-base reads. When every sorted run meets the same misses,
// this is the allocation by size of Monkey (SIGMOD 2017).
#pragma once

#include <limits>
#include <vector>

namespace trommel::plugin {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

// One filter, or several that are to get the same bits per key.
struct Demand {
  // -kUnlimited without entries or misses.
  double LogMissesPerKey() const;

  double entries = 0;
  // Lookups of keys that the filter lacks, in any unit that all demands share.
  double misses = 0;
};

// The highest base that `fits`, which must hold for all bases under some point
// and for none above it.
template <typename Fits>
double HighestBase(Fits fits) {
  constexpr double kBeyondAnyBase = 256;
  // These leave an error of about 10^-10 bits.
  constexpr int kHalvings = 42;
  double low = -kBeyondAnyBase;
  double high = kBeyondAnyBase;
  if (fits(high)) return high;
  for (int i = 0; i < kHalvings; ++i) {
    const double base = (low + high) / 2;
    (fits(base) ? low : high) = base;
  }
  return low;
}

// The bits per key for each demand that waste the fewest reads and average
// `bits_per_key`. Zero means no filter.
std::vector<double> AllocateBits(const std::vector<Demand>& demands,
                                 double bits_per_key);

// The limit: the reads that perfect filters with those bits would waste. No
// filters of that total size waste fewer.
double WastedReadsLimit(const std::vector<Demand>& demands,
                        double bits_per_key);

}  // namespace trommel::plugin
