// The budget in real databases.
#include "tests/plugin/budget/grown_tree.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <ostream>
#include <vector>

namespace trommel::test {
namespace {

constexpr double kBudget = GrownTree::kBitsPerKey;
constexpr uint64_t kFlushKeys = GrownTree::kFlushKeys;
// Ends with three files in level 0.
constexpr uint64_t kFlushes = 83;

constexpr char kStaticLevels[] = "level_compaction_dynamic_level_bytes=false;";
constexpr char kUniversal[] = "compaction_style=kCompactionStyleUniversal;";
constexpr char kCached[] = "cache_index_and_filter_blocks=true;";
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

class GrowingTree : public testing::TestWithParam<Growth> {};

TEST_P(GrowingTree, KeepsTheBudgetAndNearsTheLimit) {
  const Growth& growth = GetParam();
  GrownTree tree(growth.options, growth.table_options);
  for (uint64_t flush = 1; flush <= kFlushes; ++flush) {
    tree.Put((flush - 1) * kFlushKeys);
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
    testing::Values(
        Growth{"Dynamic", "", "", 1000, 1.03, 1.4},
        Growth{"Static", kStaticLevels, "", 1000, 1.03, 1.4},
        Growth{"Reopened", "", "", 16, 1.03, 1.4},
        Growth{"FewOpenFiles", "max_open_files=20;", "", 1000, 1.03, 1.4},
        Growth{"Prepopulated", "", "prepopulate_block_cache=kFlushOnly;", 1000,
               1.03, 1.4},
        Growth{"Universal", kUniversal, "", 1000, 1.05, 2},
        Growth{"Partitioned", "", kPartitioned, 1000, 1.05, 2}),
    testing::PrintToStringParamName());

TEST(Budget, GivesAscendingKeysThePlainAverage) {
  GrownTree tree(kStaticLevels, "");
  tree.ascending = true;
  for (uint64_t flush = 0; flush < 40; ++flush) tree.Put(flush * kFlushKeys);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
  EXPECT_LE(tree.WastedReadsOverLimit(), 2);
}

TEST(Budget, GivesFifoFilesThePlainAverage) {
  GrownTree tree("compaction_style=kCompactionStyleFIFO;", "");
  for (uint64_t flush = 0; flush < 8; ++flush) tree.Put(flush * kFlushKeys);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
}

TEST(Budget, HoldsForADatabaseOfOneFile) {
  GrownTree tree("", "");
  tree.Put(0);
  EXPECT_NEAR(tree.BitsPerKey(), kBudget, 0.05);
  tree.db.Compact();
  EXPECT_NEAR(tree.BitsPerKey(), kBudget - 0.2, 0.25);
}

// With the census kept by readers, and by witnesses.
class ChangingTree : public testing::TestWithParam<const char*> {
 protected:
  void PutFlushes(uint64_t first, uint64_t count) {
    for (uint64_t flush = first; flush < first + count; ++flush) {
      tree_.Put(flush * kFlushKeys);
      if (flush % 4 == 2) most_bits_ = std::max(most_bits_, tree_.BitsPerKey());
    }
  }

  GrownTree tree_{"", GetParam()};
  double most_bits_ = 0;
};

TEST_P(ChangingTree, KeepsTheBudgetThroughOverwritesAndDeletes) {
  PutFlushes(0, 40);
  PutFlushes(0, 20);
  for (uint64_t flush = 0; flush < 38; ++flush)
    tree_.Delete(flush * kFlushKeys);
  tree_.db.Compact();
  PutFlushes(40, 12);
  EXPECT_LE(most_bits_, kBudget * 1.05);
}

TEST_P(ChangingTree, KeepsTheBudgetThroughIngestion) {
  PutFlushes(0, 30);
  tree_.Ingest(1000 * kFlushKeys, 30 * kFlushKeys);
  PutFlushes(30, 12);
  EXPECT_LE(most_bits_, kBudget * 1.05);
}

INSTANTIATE_TEST_SUITE_P(Budget, ChangingTree, testing::Values("", kCached),
                         [](const auto& test) {
                           return test.index == 0 ? "Resident" : "Cached";
                         });

TEST(Budget, HoldsForEachColumnFamilyThatSharesAPolicy) {
  GrownTree tree("", "");
  for (uint64_t flush = 0; flush < 30; ++flush) tree.Put(flush * kFlushKeys);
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
