#include "tools/sst/analyse/runs.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace trommel::tools::sst {
namespace {

TEST(ShareBits, WastesNoMoreThanASearchOfAllSplits) {
  const std::vector<Demand> demands = {{100, 3}, {1000, 0.05}, {9000, 1}};
  for (const double total_bits : {0.0, 500.0, 8000.0, 100000.0}) {
    constexpr int kSteps = 200;
    double least = 1e9;
    for (int first = 0; first <= kSteps; ++first) {
      for (int second = 0; second <= kSteps; ++second) {
        const double small = 20.0 * first / kSteps;
        const double middle = 20.0 * second / kSteps;
        const double large = (total_bits - 100 * small - 1000 * middle) / 9000;
        if (large < 0) continue;
        least =
            std::min(least, 3 * std::exp2(-small) + 0.05 * std::exp2(-middle) +
                                std::exp2(-large));
      }
    }
    EXPECT_NEAR(LeastWastedReads(demands, total_bits), least, 0.002 * least)
        << total_bits;
    const std::vector<double> bits = ShareBits(demands, total_bits);
    EXPECT_NEAR(100 * bits[0] + 1000 * bits[1] + 9000 * bits[2], total_bits,
                1e-6);
  }
}

TEST(ShareOfLookups, IsTheShareOfKeysInOverlappingFiles) {
  const std::vector<std::vector<KeyRange>> runs = {
      {{"a", "b", 10}}, {{"n", "z", 60}, {"a", "m", 30}}};
  EXPECT_EQ(ShareOfLookups(runs, KeyOrder("leveldb.BytewiseComparator", 0)),
            (std::vector<double>{0.4, 1}));
  EXPECT_EQ(ShareOfLookups(runs, KeyOrder("unknown", 0)),
            (std::vector<double>{1, 1}));
}

}  // namespace
}  // namespace trommel::tools::sst
