#include "plugin/budget/allocation.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace trommel::plugin {
namespace {

double LogMissesPerKey(const Demand& demand) {
  return demand.entries > 0 && demand.misses > 0
             ? std::log2(demand.misses / demand.entries)
             : -std::numeric_limits<double>::infinity();
}

}  // namespace

double BitsPerKey(const Demand& demand, double base, BitsRange range) {
  assert(range.least <= range.most);
  return std::clamp(base + LogMissesPerKey(demand), range.least, range.most);
}

double SolveBase(const std::vector<Demand>& demands, double bits_per_key,
                 BitsRange range) {
  std::vector<double> logs;
  logs.reserve(demands.size());
  for (const Demand& demand : demands) logs.push_back(LogMissesPerKey(demand));

  // The bits spent never fall as the base rises, so bisection finds it.
  constexpr double kBeyondAnyBase = 1024;
  constexpr int kHalvings = 48;
  double low = -kBeyondAnyBase;
  double high = kBeyondAnyBase;
  for (int i = 0; i < kHalvings; ++i) {
    const double base = (low + high) / 2;
    double overspend = 0;
    for (size_t d = 0; d < demands.size(); ++d) {
      overspend +=
          demands[d].entries *
          (std::clamp(base + logs[d], range.least, range.most) - bits_per_key);
    }
    (overspend > 0 ? high : low) = base;
  }
  return low;
}

std::vector<double> AllocateBits(const std::vector<Demand>& demands,
                                 double bits_per_key) {
  const double base = SolveBase(demands, bits_per_key);
  std::vector<double> bits;
  bits.reserve(demands.size());
  for (const Demand& demand : demands) bits.push_back(BitsPerKey(demand, base));
  return bits;
}

double WastedReadsLimit(const std::vector<Demand>& demands,
                        double bits_per_key) {
  const double base = SolveBase(demands, bits_per_key);
  double reads = 0;
  for (const Demand& demand : demands) {
    if (demand.entries > 0) {
      reads += demand.misses * std::exp2(-BitsPerKey(demand, base));
    }
  }
  return reads;
}

}  // namespace trommel::plugin
