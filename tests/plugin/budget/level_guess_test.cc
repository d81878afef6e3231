// Bits by level, without a listener.
#include "plugin/budget/level_guess.h"

#include <gtest/gtest.h>

#include <cmath>

namespace trommel::plugin {
namespace {

class GuessedLevels : public testing::Test {
 protected:
  double Build(int level, bool bottommost = false, double entries = 1000) {
    context_.num_levels = 7;
    context_.level_at_creation = level;
    context_.is_bottommost = bottommost;
    const double bits = guess_.ExtraBits(context_);
    guess_.OnBuilt(context_.column_family_name, level == 0, bottommost,
                   entries);
    return bits;
  }

  void GrowThreeLevels() {
    for (const int level : {0, 4, 5}) Build(level);
    Build(6, true, 100'000);
  }

  rocksdb::BlockBasedTableOptions table_;
  rocksdb::FilterBuildingContext context_{table_};
  LevelGuess guess_;
};

TEST_F(GuessedLevels, AverageOutWhenEachIsTenTimesTheLast) {
  GrowThreeLevels();
  EXPECT_NEAR(Build(4) - Build(5), std::log2(10), 1e-9);
  EXPECT_NEAR(0.9 * Build(6, true) + 0.09 * Build(5) + 0.01 * Build(4), 0,
              0.01);
}

TEST_F(GuessedLevels, GiveNothingExtraOnceFlushesStopBeingRewritten) {
  GrowThreeLevels();
  EXPECT_GT(Build(0), 2);
  for (int flush = 0; flush < 40; ++flush) Build(0);
  EXPECT_EQ(Build(0), 0);
}

TEST_F(GuessedLevels, TakeAStaticTreesLastLevelToBeNearlyEmpty) {
  for (const int level : {0, 1, 2, 3}) Build(level);
  const double last = Build(4, true, 100'000);
  EXPECT_LT(last, 0);
  EXPECT_EQ(Build(3), last);
  EXPECT_GT(Build(2), 2);
}

TEST_F(GuessedLevels, AreKeptApartForEachFamily) {
  GrowThreeLevels();
  context_.column_family_name = "other";
  EXPECT_EQ(Build(0), 0);
}

}  // namespace
}  // namespace trommel::plugin
