#include "plugin/budget/allocation.h"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace trommel::plugin {
namespace {

TEST(Allocation, MatchesTheClosedForm) {
  // Shares of 1/2, 1/4, 1/8 and 1/8 have an entropy of 1.75 bits.
  const std::vector<double> runs = {1000, 4000, 1000, 2000};
  const std::vector<double> expected = {11.25, 9.25, 11.25, 10.25};
  const std::vector<double> bits = AllocateBits(runs, 10);
  ASSERT_EQ(bits.size(), expected.size());
  for (size_t run = 0; run < bits.size(); ++run) {
    EXPECT_NEAR(bits[run], expected[run], 1e-9);
  }
  EXPECT_NEAR(WastedReadsLimit(runs, 10), std::exp2(1.75 - 10), 1e-12);
}

TEST(Allocation, NoTradeOfBitsBetweenRunsWastesFewerReads) {
  const std::vector<double> runs = {7, 9, 110, 950, 12000};
  const double limit = WastedReadsLimit(runs, 8);
  for (size_t from = 0; from < runs.size(); ++from) {
    for (size_t to = 0; to < runs.size(); ++to) {
      if (from == to) continue;
      std::vector<double> bits = AllocateBits(runs, 8);
      bits[from] -= 1 / runs[from];
      bits[to] += 1 / runs[to];
      double reads = 0;
      for (const double run_bits : bits) reads += std::exp2(-run_bits);
      EXPECT_GT(reads, limit) << from << " to " << to;
    }
  }
}

TEST(Allocation, LeavesAHugeRunUnfilteredWhenBitsAreScarce) {
  const std::vector<double> bits = AllocateBits({990, 10}, 0.03);
  EXPECT_EQ(bits[0], 0);
  EXPECT_NEAR(bits[1], 3, 1e-9);
  EXPECT_NEAR(WastedReadsLimit({990, 10}, 0.03), 1.125, 1e-9);
}

TEST(Allocation, IgnoresEmptyRuns) {
  EXPECT_NEAR(WastedReadsLimit({0, 500, 0}, 10), 1.0 / 1024, 1e-12);
  EXPECT_EQ(WastedReadsLimit({}, 10), 0);
}

}  // namespace
}  // namespace trommel::plugin
