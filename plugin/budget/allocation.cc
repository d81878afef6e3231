#include "plugin/budget/allocation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trommel::plugin {

std::vector<double> AllocateBits(const std::vector<double>& run_entries,
                                 double bits_per_key) {
  const double total_bits =
      bits_per_key *
      std::accumulate(run_entries.begin(), run_entries.end(), 0.0);

  // Run i gets level - log2(entries_i) bits. Runs join from the smallest up,
  // for as long as that is positive.
  std::vector<double> ascending = run_entries;
  std::sort(ascending.begin(), ascending.end());
  double level = 0;
  double entries = 0;
  double weighted_logs = 0;
  for (const double run : ascending) {
    if (run <= 0) continue;
    if (entries > 0 && level <= std::log2(run)) break;
    entries += run;
    weighted_logs += run * std::log2(run);
    level = (total_bits + weighted_logs) / entries;
  }

  std::vector<double> bits;
  bits.reserve(run_entries.size());
  for (const double run : run_entries) {
    bits.push_back(run > 0 ? std::max(0.0, level - std::log2(run)) : 0);
  }
  return bits;
}

double WastedReadsLimit(const std::vector<double>& run_entries,
                        double bits_per_key) {
  const std::vector<double> bits = AllocateBits(run_entries, bits_per_key);
  double reads = 0;
  for (size_t run = 0; run < bits.size(); ++run) {
    if (run_entries[run] > 0) reads += std::exp2(-bits[run]);
  }
  return reads;
}

}  // namespace trommel::plugin
