#include "tools/common/statistics.h"

#include <cmath>

namespace trommel::tools {

Interval BinomialInterval(uint64_t hits, uint64_t trials, double z) {
  if (trials == 0) return {};
  const auto count = static_cast<double>(trials);
  const auto found = static_cast<double>(hits);
  const double centre = (found + z * z / 2) / (count + z * z);
  const double reach = z / (count + z * z) *
                       std::sqrt(found * (count - found) / count + z * z / 4);
  return {hits == 0 ? 0 : centre - reach, hits == trials ? 1 : centre + reach};
}

}  // namespace trommel::tools
