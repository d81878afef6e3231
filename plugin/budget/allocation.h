// The one rule that spreads a memory budget over filters.
//
// A filter with n entries and b bits per key, which meets m misses, wastes
// m * 2^-b reads. For a fixed total of bits, the sum over all filters is least
// when each has
//
//   b = base + log2(m / n)
//
// with the same base. When every sorted run meets the same misses, this is the
// allocation by size of Monkey (SIGMOD 2017).
#pragma once

#include <limits>
#include <vector>

namespace trommel::plugin {

// One filter, or several that are to get the same bits per key.
struct Demand {
  double entries = 0;
  // Lookups of keys that the filter lacks, in any unit that all demands share.
  double misses = 0;
};

// The bits per key that a filter may get, whatever the rule says.
struct BitsRange {
  double least = 0;
  double most = std::numeric_limits<double>::infinity();
};

// The rule. A demand without entries or misses gets the least.
double BitsPerKey(const Demand& demand, double base, BitsRange range = {});

// The base at which the demands average `bits_per_key`, or come nearest to it.
double SolveBase(const std::vector<Demand>& demands, double bits_per_key,
                 BitsRange range = {});

// The bits per key for each demand that waste the fewest reads and average
// `bits_per_key`. Zero means no filter.
std::vector<double> AllocateBits(const std::vector<Demand>& demands,
                                 double bits_per_key);

// The limit: the reads that perfect filters with those bits would waste. No
// filters of that total size waste fewer.
double WastedReadsLimit(const std::vector<Demand>& demands,
                        double bits_per_key);

}  // namespace trommel::plugin
