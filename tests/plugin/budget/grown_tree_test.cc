// The budget in real databases.
#include "tests/plugin/budget/grown_tree.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <ostream>
#include <string>
#include <tuple>

namespace trommel::test {
namespace {

constexpr double kBudget = GrownTree::kBitsPerKey;
constexpr uint64_t kFlushKeys = GrownTree::kFlushKeys;
// Ends with three files in level 0.
constexpr uint64_t kFlushes = 83;

constexpr char kStaticLevels[] = "level_compaction_dynamic_level_bytes=false;";
constexpr char kUniversal[] = "compaction_style=kCompactionStyleUniversal;";
constexpr char kPartitioned[] =
    "partition_filters=true; index_type=kTwoLevelIndexSearch;"
    "cache_index_and_filter_blocks=true; block_cache=64K;";

struct Growth {
  const char* name;
  const char* options;
  const char* table_options;
  uint64_t flushes_between_reopens;
  // Over the budget, at any time after the first few flushes.
  double most_bits;
  // Over the limit. Equal bits in every file would waste 3.5 times it or more.
  double most_reads;
};

void PrintTo(const Growth& growth, std::ostream* out) { *out << growth.name; }

class GrowingTree : public testing::TestWithParam<std::tuple<Growth, Source>> {
};

TEST_P(GrowingTree, KeepsTheBudgetAndNearsTheLimit) {
  const auto& [growth, source] = GetParam();
  GrownTree tree(source, growth.options, growth.table_options);
  for (uint64_t flush = 1; flush <= kFlushes; ++flush) {
    tree.Grow(1);
    if (flush % growth.flushes_between_reopens == 0) tree.Reopen();
    if (flush > 10 && flush % 4 == 3) {
      EXPECT_LE(tree.BitsPerKey(), kBudget * growth.most_bits) << flush;
    }
  }
  EXPECT_GE(tree.BitsPerKey(), kBudget - 0.6);
  // About 700 false positives: four standard deviations are 15%.
  EXPECT_LE(tree.WastedReadsOverLimit(), growth.most_reads * 1.15);
}

INSTANTIATE_TEST_SUITE_P(
    Budget, GrowingTree,
    testing::Combine(
        testing::Values(
            Growth{"Dynamic", "", "", 1000, 1.03, 1.4},
            Growth{"Static", kStaticLevels, "", 1000, 1.03, 1.4},
            Growth{"Reopened", "", "", 16, 1.03, 1.4},
            Growth{"FewOpenFiles", "max_open_files=20;", "", 1000, 1.03, 1.4},
            Growth{"Prepopulated", "", "prepopulate_block_cache=kFlushOnly;",
                   1000, 1.03, 1.4},
            Growth{"Universal", kUniversal, "", 1000, 1.05, 2},
            Growth{"Partitioned", "", kPartitioned, 1000, 1.05, 2}),
        testing::Values(Source::kListener, Source::kInferred)),
    [](const auto& test) {
      return std::get<0>(test.param).name +
             testing::PrintToString(std::get<1>(test.param));
    });

class AnyTree : public testing::TestWithParam<Source> {};

INSTANTIATE_TEST_SUITE_P(Budget, AnyTree,
                         testing::Values(Source::kListener, Source::kInferred),
                         testing::PrintToStringParamName());

TEST_P(AnyTree, GivesAscendingKeysThePlainAverage) {
  GrownTree tree(GetParam(), kStaticLevels, "");
  tree.ascending = true;
  tree.Grow(40);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
  EXPECT_LE(tree.WastedReadsOverLimit(), 2);
}

TEST_P(AnyTree, GivesFifoFilesThePlainAverage) {
  GrownTree tree(GetParam(), "compaction_style=kCompactionStyleFIFO;", "");
  tree.Grow(8);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
}

TEST_P(AnyTree, HoldsForADatabaseOfOneFile) {
  GrownTree tree(GetParam(), "", "");
  tree.Put(0);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
  tree.db.Compact();
  EXPECT_NEAR(tree.BitsPerKey(), kBudget - 0.2, 0.25);
}

class ChangingTree : public testing::TestWithParam<Source> {
 protected:
  void PutFlushes(uint64_t first, uint64_t count) {
    for (uint64_t flush = first; flush < first + count; ++flush) {
      tree_.Put(flush * kFlushKeys);
      if (flush % 4 == 2) {
        EXPECT_LE(tree_.BitsPerKey(), kBudget * 1.05) << flush;
        EXPECT_GE(tree_.BitsPerKey(), kBudget - 0.6) << flush;
      }
    }
  }

  GrownTree tree_{GetParam(), "", kCachedFilters};
};

TEST_P(ChangingTree, KeepsTheBudgetThroughOverwritesAndDeletes) {
  PutFlushes(0, 40);
  PutFlushes(0, 20);
  for (uint64_t flush = 0; flush < 38; ++flush)
    tree_.Delete(flush * kFlushKeys);
  tree_.db.Compact();
  PutFlushes(40, 12);
}

TEST_P(ChangingTree, KeepsTheBudgetThroughIngestion) {
  PutFlushes(0, 30);
  tree_.Ingest(1000 * kFlushKeys, 30 * kFlushKeys);
  PutFlushes(30, 12);
}

INSTANTIATE_TEST_SUITE_P(Budget, ChangingTree,
                         testing::Values(Source::kListener, Source::kInferred),
                         testing::PrintToStringParamName());

TEST_P(AnyTree, HoldsForEachColumnFamilyThatSharesAPolicy) {
  GrownTree tree(GetParam(), "", "");
  tree.Grow(30);
  rocksdb::ColumnFamilyHandle* small = nullptr;
  Require(tree.db->CreateColumnFamily(tree.db->GetOptions(), "small", &small));
  for (int i = 0; i < 1000; ++i)
    Require(tree.db->Put({}, small, NumberedKey(i), ""));
  Require(tree.db->Flush({}, small));
  rocksdb::TablePropertiesCollection files;
  Require(tree.db->GetPropertiesOfAllTables(small, &files));
  Require(tree.db->DestroyColumnFamilyHandle(small));
  ASSERT_EQ(files.size(), 1U);
  EXPECT_NEAR(8.0 * files.begin()->second->filter_size / 1000, kBudget, 0.05);
}

}  // namespace
}  // namespace trommel::test
