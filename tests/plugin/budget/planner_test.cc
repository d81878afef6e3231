#include "plugin/budget/planner.h"

#include <gtest/gtest.h>

namespace trommel::plugin {
namespace {

Tally Files(int64_t files, double entries, double bits_per_key) {
  return {files, entries, entries * bits_per_key};
}

NewFilter Flush(double entries) {
  return {LevelZeroPlace(1), true, entries, {}, 0};
}
NewFilter Output(Place place, double entries) {
  return {place, false, entries, {}, 0};
}

// Shares of 89%, 9%, 1% and three of 0.3%, with the closed form's bits.
Census UsualTree() {
  return {{kBottom, Files(90, 890e3, 9.57)},
          {5, Files(9, 90e3, 12.9)},
          {4, Files(1, 10e3, 16.0)},
          {LevelZeroPlace(3300), Files(2, 6600, 17.6)}};
}

TEST(Planner, SpendsThePlainAverageWhenItKnowsNothing) {
  EXPECT_EQ(PlanBitsPerKey(10, {}, Flush(1000)), 10);
  EXPECT_EQ(PlanBitsPerKey(10, {}, Output(kBottom, 1000)), 10);
}

TEST(Planner, KeepsAWellSpreadTreeNearTheClosedForm) {
  EXPECT_NEAR(PlanBitsPerKey(10, UsualTree(), Output(kBottom, 10e3)), 9.57,
              0.1);
  EXPECT_NEAR(PlanBitsPerKey(10, UsualTree(), Output(5, 10e3)), 12.9, 0.6);
  EXPECT_NEAR(PlanBitsPerKey(10, UsualTree(), Flush(3300)), 17.6, 0.6);
}

TEST(Planner, GivesNothingExtraToFilesThatNeverMerge) {
  const Census flushes = {{LevelZeroPlace(1e5), Files(40, 4e6, 10)}};
  EXPECT_EQ(PlanBitsPerKey(10, flushes, Flush(100)), 10);
}

TEST(Planner, PaysBackAnOverspentTree) {
  Census census = UsualTree();
  census[5] = Files(9, 90e3, 20);
  EXPECT_EQ(PlanBitsPerKey(10, census, Flush(3300)), 10);
  EXPECT_LT(PlanBitsPerKey(10, census, Output(5, 10e3)), 10);
}

TEST(Planner, KeepsAFloodOfUnseenKeysWithinTheBudget) {
  Tally total;
  for (const auto& [place, tally] : UsualTree()) total += tally;
  NewFilter filter = Output(4, 10e3);
  for (int file = 0; file < 100; ++file) {
    const Tally built = Files(1, 10e3, PlanBitsPerKey(10, UsualTree(), filter));
    filter.written += built;
    total += built;
    EXPECT_LE(total.bits / total.entries, 10.3) << file;
  }
}

}  // namespace
}  // namespace trommel::plugin
