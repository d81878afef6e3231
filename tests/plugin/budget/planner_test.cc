// The planner on made-up trees. Expected bits are the closed form's.
#include "plugin/budget/planner.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <string>
#include <vector>

#include "plugin/budget/tree.h"
#include "tests/support/database.h"

namespace trommel::plugin {
namespace {

// Keys are the numbers below this.
constexpr uint64_t kKeySpace = 900'000;

KeyRange Numbers(uint64_t first, uint64_t end) {
  KeyRange range(test::NumberedKey(first));
  range.Include(test::NumberedKey(end - 1));
  return range;
}

class PlannedTree : public testing::Test {
 protected:
  void AddRun(int level, int files, double entries, double bits_per_key) {
    for (int i = 0; i < files; ++i) {
      files_.push_back(
          {level,
           {entries / files, entries / files * bits_per_key},
           Numbers(kKeySpace * i / files, kKeySpace * (i + 1) / files)});
    }
  }

  // Shares of 90%, 9% and 1% have an entropy of 0.516 bits.
  void AddUsualRuns(double bottom_bits = 9.636, double middle_bits = 12.958) {
    AddRun(6, 90, 900e3, bottom_bits);
    AddRun(5, 9, 90e3, middle_bits);
    AddRun(0, 1, 10e3, 16.128);
  }

  void AddLookups(uint64_t first, uint64_t end, uint64_t count, bool found) {
    for (uint64_t i = 0; i < count; ++i) {
      SampledLookup lookup;
      lookup.found = found;
      lookup.key_size = test::NumberedKey(first + (end - first) * i / count)
                            .copy(lookup.key_bytes, kMostKeyBytes);
      lookups_.push_back(lookup);
    }
  }

  static NewFile Output(int level, double entries, KeyRange range) {
    NewFile file;
    file.level = level;
    file.is_flush = level == 0;
    file.claims_bottommost = level == 6;
    file.entries = entries;
    file.range = std::move(range);
    return file;
  }
  static NewFile Flush() { return Output(0, 10e3, Numbers(0, kKeySpace)); }
  static NewFile Middle() { return Output(5, 10e3, Numbers(0, 100'000)); }
  static NewFile Bottom(uint64_t first = 0) {
    return Output(6, 10e3, Numbers(first, first + 10'000));
  }

  double Bits(const NewFile& file, const FilterSize& change = {}) const {
    std::vector<const LiveFile*> files;
    FilterSize total;
    for (const LiveFile& live : files_) {
      files.push_back(&live);
      total += live.Counted();
    }
    FilterSize so_far = total;
    so_far += change;
    return Planner(goal_, files, lookups_, history_)
        .BitsPerKey(file, file.entries, so_far);
  }

  std::deque<LiveFile> files_;
  std::vector<SampledLookup> lookups_;
  BudgetGoal goal_ = {10};
  History history_;
};

TEST_F(PlannedTree, SpendsThePlainAverageWhenItKnowsNothing) {
  EXPECT_EQ(Bits(Flush()), 10);
  EXPECT_EQ(Bits(Bottom()), 10);
}

TEST_F(PlannedTree, AllocatesBySizeWithoutLookups) {
  AddUsualRuns();
  EXPECT_NEAR(Bits(Bottom()), 9.636, 0.01);
  EXPECT_NEAR(Bits(Middle()), 12.958, 0.01);
  EXPECT_NEAR(Bits(Flush()), 16.128, 0.01);
}

TEST_F(PlannedTree, AllocatesBySizeForEvenMisses) {
  AddUsualRuns();
  AddLookups(0, kKeySpace, 2700, /*found=*/false);
  EXPECT_NEAR(Bits(Bottom()), 9.636, 0.02);
  EXPECT_NEAR(Bits(Flush()), 16.128, 0.02);
}

TEST_F(PlannedTree, GivesAHotRangeOneMoreBitForEachDoubling) {
  AddUsualRuns();
  AddLookups(0, kKeySpace, 9000, /*found=*/false);
  AddLookups(0, kKeySpace / 10, 6300, /*found=*/false);
  EXPECT_NEAR(Bits(Bottom(0)) - Bits(Bottom(500'000)), 3, 0.1);
}

TEST_F(PlannedTree, GivesUpperLevelsMoreWhenLookupsFindTheirKeys) {
  AddUsualRuns(9.3, 16);
  AddLookups(0, kKeySpace, 900, /*found=*/false);
  AddLookups(0, kKeySpace, 6300, /*found=*/true);
  // The flush has a ninetieth of the keys, and eight times the misses.
  EXPECT_NEAR(Bits(Flush()) - Bits(Bottom()), std::log2(90 * 8), 0.1);
}

TEST_F(PlannedTree, NeverTakesMoreThanOneBitFromAColdRange) {
  AddUsualRuns();
  AddLookups(0, kKeySpace / 2, 4000, /*found=*/true);
  EXPECT_EQ(Bits(Bottom(800'000)), 9);
}

TEST_F(PlannedTree, GivesNothingExtraToAFlushThatOverlapsNoFile) {
  AddUsualRuns();
  EXPECT_EQ(Bits(Output(0, 100, Numbers(kKeySpace, kKeySpace + 100))), 10);
}

TEST_F(PlannedTree, SeesThatASparseOutputIsNotBottommost) {
  AddUsualRuns();
  // As the proximal level's share of a compaction into the last level.
  NewFile sparse = Output(6, 10e3, Numbers(0, 100'000));
  sparse.has_sibling = true;
  EXPECT_NEAR(Bits(sparse), 12.958, 0.01);
  // As what is left when most keys have been deleted.
  sparse.has_sibling = false;
  EXPECT_NEAR(Bits(sparse), 9.636, 0.01);
}

TEST_F(PlannedTree, AllocatesBySizeWhenTheComparatorDoesNotSortAsBytes) {
  AddUsualRuns();
  for (LiveFile& file : files_) file.range = Numbers(0, kKeySpace);
  AddLookups(0, kKeySpace / 10, 4000, /*found=*/false);
  EXPECT_NEAR(Bits(Output(6, 10e3, Numbers(0, kKeySpace))), 9.636, 0.01);
  EXPECT_NEAR(Bits(Flush()), 16.128, 0.01);
}

TEST_F(PlannedTree, LeavesFilesWithoutFiltersOutOfTheBudget) {
  AddRun(6, 90, 900e3, 0);
  AddRun(5, 9, 90e3, 9.683);
  AddRun(0, 1, 10e3, 12.853);
  EXPECT_NEAR(Bits(Middle()), 9.683, 0.01);
}

TEST_F(PlannedTree, SpendsOnUpperRunsOnlyWhatTheBottomHasSaved) {
  AddUsualRuns(10, 10);
  // The allowance of 0.8% is 0.8 bits for each key of the upper runs.
  EXPECT_NEAR(Bits(Middle()), 9.683 + 0.8, 0.01);
}

TEST_F(PlannedTree, MakesUpForAnAverageThatIsOff) {
  AddUsualRuns();
  history_.usual_overspend = 0.02;
  EXPECT_NEAR(Bits(Bottom()), 9.536, 0.01);
  history_.usual_overspend = -0.02;
  EXPECT_NEAR(Bits(Bottom()), 9.736, 0.01);
}

TEST_F(PlannedTree, SavesMoreWhenTheCyclePeaksNearTheCeiling) {
  AddUsualRuns();
  history_.peak_overspend = 0.18;
  EXPECT_NEAR(Bits(Bottom()), 9.536, 0.01);
}

TEST_F(PlannedTree, KeepsAHotRangesBitsUntilTheFirstLookupsComeAfterARestart) {
  AddUsualRuns();
  files_[0].size.bits += 3 * files_[0].size.entries;
  goal_.follow_lookups = true;
  EXPECT_NEAR(Bits(Bottom()), 9.636, 0.01);
  history_.just_opened = true;
  EXPECT_NEAR(Bits(Bottom()), 12.6, 0.01);
}

TEST_F(PlannedTree, KeepsAFloodOfNewKeysUnderTheCeiling) {
  AddUsualRuns();
  FilterSize built;
  for (int file = 0; file < 100; ++file) {
    built += {10e3, 10e3 * Bits(Middle(), built)};
  }
  EXPECT_NEAR(built.Overspend(10), 0.02 * 10 * 2e6, 1e3);
}

TEST_F(PlannedTree, IsNotStarvedByFilesOfALargerBudget) {
  AddRun(6, 90, 900e3, 20);
  Tree tree;
  for (size_t i = 0; i < files_.size(); ++i) tree.Put(i, files_[i]);
  EXPECT_GT(tree.Plan({10}, Flush(), 10e3, {}).bits_per_key, 15);
  EXPECT_NEAR(tree.Plan({10}, Bottom(), 10e3, {}).bits_per_key, 9.75, 0.01);
}

}  // namespace
}  // namespace trommel::plugin
