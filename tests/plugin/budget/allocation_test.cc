#include "plugin/budget/allocation.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace trommel::plugin {
namespace {

TEST(Allocation, MatchesTheClosedForm) {
  // Shares of 1/2, 1/4, 1/8 and 1/8 have an entropy of 1.75 bits.
  const std::vector<Demand> runs = {{1000, 1}, {4000, 1}, {1000, 1}, {2000, 1}};
  const std::vector<double> expected = {11.25, 9.25, 11.25, 10.25};
  const std::vector<double> bits = AllocateBits(runs, 10);
  ASSERT_EQ(bits.size(), expected.size());
  for (size_t run = 0; run < bits.size(); ++run) {
    EXPECT_NEAR(bits[run], expected[run], 1e-9);
  }
  EXPECT_NEAR(WastedReadsLimit(runs, 10), std::exp2(1.75 - 10), 1e-12);
}

TEST(Allocation, WastesNoMoreThanASearchOfAllSplits) {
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
    EXPECT_NEAR(WastedReadsLimit(demands, total_bits / 10100), least,
                0.002 * least)
        << total_bits;
    const std::vector<double> bits = AllocateBits(demands, total_bits / 10100);
    EXPECT_NEAR(100 * bits[0] + 1000 * bits[1] + 9000 * bits[2], total_bits,
                1e-6);
  }
}

TEST(Allocation, LeavesAHugeRunUnfilteredWhenBitsAreScarce) {
  const std::vector<double> bits = AllocateBits({{990, 1}, {10, 1}}, 0.03);
  EXPECT_EQ(bits[0], 0);
  EXPECT_NEAR(bits[1], 3, 1e-9);
  EXPECT_NEAR(WastedReadsLimit({{990, 1}, {10, 1}}, 0.03), 1.125, 1e-9);
}

TEST(Allocation, GivesTheBitsOfAFilterWithoutMissesToTheOthers) {
  const std::vector<double> bits = AllocateBits({{100, 0}, {100, 5}}, 4);
  EXPECT_EQ(bits[0], 0);
  EXPECT_NEAR(bits[1], 8, 1e-9);
}

TEST(Allocation, IgnoresEmptyRuns) {
  EXPECT_NEAR(WastedReadsLimit({{0, 1}, {500, 1}, {0, 0}}, 10), 1.0 / 1024,
              1e-12);
  EXPECT_EQ(WastedReadsLimit({}, 10), 0);
}

}  // namespace
}  // namespace trommel::plugin
