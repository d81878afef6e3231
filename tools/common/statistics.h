// Confidence intervals.
#pragma once

#include <cstdint>

namespace trommel::tools {

struct Interval {
  double low = 0;
  double high = 1;
};

// The Wilson score interval for a rate; 95% at the default `z`. It stays
// useful with few hits or none.
Interval BinomialInterval(uint64_t hits, uint64_t trials, double z = 1.959964);

}  // namespace trommel::tools
