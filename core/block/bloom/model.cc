#include "core/block/bloom/model.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace trommel::block::bloom {
namespace {

// The bits per key, in hundredths, from which FpRate favours 2, 3, ... probes.
// A table, since stored bytes must not depend on how a C library rounds.
// To compute it again: trommel-microbench --benchmark_filter=model/bloom-probes
constexpr std::array<size_t, kMaxProbes - 1> kMoreProbesFrom = {
    209,  359,  511,  668,  832,  1006, 1193, 1394,
    1613, 1853, 2119, 2414, 2745, 3117, 3537};

// kSubsets[k][i]: how many sets of i distinct bits lie among k probes, on
// average. Probes may coincide, so it is a little under k choose i.
constexpr auto kSubsets = [] {
  std::array<std::array<double, kMaxProbes + 1>, kMaxProbes + 1> subsets{};
  subsets[0][0] = 1;
  for (int k = 1; k <= kMaxProbes; ++k) {
    subsets[k][0] = 1;
    for (int i = 1; i <= k; ++i) {
      subsets[k][i] = (subsets[k - 1][i] * (kLineBits - i) +
                       subsets[k - 1][i - 1] * (kLineBits - i + 1)) /
                      kLineBits;
    }
  }
  return subsets;
}();

}  // namespace

Shape ShapeFor(size_t entries, size_t bytes) {
  const size_t line_count = std::max<size_t>(bytes / kLineBytes, 1);
  const size_t centibits = line_count * kLineBits * 100 / entries;
  const auto more = std::upper_bound(kMoreProbesFrom.begin(),
                                     kMoreProbesFrom.end(), centibits) -
                    kMoreProbesFrom.begin();
  return {line_count, 1 + static_cast<int>(more)};
}

// Inclusion and exclusion over the probed bits that are clear. With n keys, m
// lines and k probes, i given bits of a line are all clear with probability
// (1 - (1 - (1 - i/512)^k) / m)^n. This allows for lines being unevenly full.
double FpRate(size_t entries, Shape shape) {
  const auto keys = static_cast<double>(entries);
  const auto lines = static_cast<double>(shape.line_count);
  double rate = 0;
  for (int i = 1; i <= shape.probes; ++i) {
    double missed = 1;
    for (int k = 0; k < shape.probes; ++k) missed *= 1 - 1.0 * i / kLineBits;
    // The ones that expm1 leaves out sum to zero, and would drown a low rate.
    const double term = kSubsets[shape.probes][i] *
                        std::expm1(keys * std::log1p((missed - 1) / lines));
    rate += i % 2 == 0 ? term : -term;
  }
  const double same_low_bits = keys / lines * 0x1p-32;
  return std::clamp(rate + same_low_bits, same_low_bits / (1 + same_low_bits),
                    1.0);
}

}  // namespace trommel::block::bloom
