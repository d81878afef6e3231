#include "plugin/budget/allocation.h"

#include <algorithm>
#include <cmath>

namespace trommel::plugin {

double Demand::LogMissesPerKey() const {
  return entries > 0 && misses > 0 ? std::log2(misses / entries) : -kUnlimited;
}

std::vector<double> AllocateBits(const std::vector<Demand>& demands,
                                 double bits_per_key) {
  std::vector<double> bits(demands.size());
  const auto allocate = [&](double base) {
    double overspent = 0;
    for (size_t i = 0; i < demands.size(); ++i) {
      bits[i] = std::max(0.0, base + demands[i].LogMissesPerKey());
      overspent += demands[i].entries * (bits[i] - bits_per_key);
    }
    return overspent <= 0;
  };
  allocate(HighestBase(allocate));
  return bits;
}

double WastedReadsLimit(const std::vector<Demand>& demands,
                        double bits_per_key) {
  const std::vector<double> bits = AllocateBits(demands, bits_per_key);
  double reads = 0;
  for (size_t i = 0; i < demands.size(); ++i) {
    if (demands[i].entries > 0)
      reads += demands[i].misses * std::exp2(-bits[i]);
  }
  return reads;
}

}  // namespace trommel::plugin
