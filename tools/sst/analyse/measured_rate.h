// False-positive rates, measured by probing with keys that are in no file.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "tools/common/statistics.h"
#include "tools/sst/read/filter_block.h"

namespace trommel::tools::sst {

struct MeasuredRate {
  double rate = 1;
  // 95% confidence.
  Interval interval = {1, 1};
  uint64_t probes = 0;
  uint64_t false_positives = 0;
  // Whether some probes were shaped like the stored keys. The rest are random.
  bool used_lookalikes = false;
};

// Gives each block its share of the probes by size. The same seed gives the
// same keys.
MeasuredRate MeasureRate(const std::vector<FilterBlock>& blocks,
                         uint64_t probes, uint64_t seed);

// The mean of independent measurements, each with its weight.
MeasuredRate WeightedMean(
    const std::vector<std::pair<MeasuredRate, double>>& parts);

}  // namespace trommel::tools::sst
