// Events that must not mislead the budget, in real databases.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bench/common/await_compactions.h"
#include "bench/common/open_db.h"
#include "tests/plugin/budget/grown_tree.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

// Leaves level 0 empty, so that the next flush stays a file of its own.
constexpr uint64_t kSettledFlushes = 40;

// A flush into a tree of 40 to 60 gets about log2(40) more bits than the
// average. One that knows nothing of the tree gets the average.
void ExpectAFlushThatKnowsTheTree(GrownTree& tree) {
  tree.Grow(1);
  EXPECT_NEAR(tree.NewestBitsPerKey(), GrownTree::kBitsPerKey + 5.3, 1);
}

// A little under the budget, while level 0 is nearly empty.
void ExpectTheBudgetSpent(GrownTree& tree) {
  EXPECT_NEAR(tree.BitsPerKey(), GrownTree::kBitsPerKey - 0.1, 0.3);
}

class SettledTree : public testing::TestWithParam<Source> {
 protected:
  SettledTree() { tree_.Grow(kSettledFlushes); }

  void ExpectUndisturbed() {
    ExpectAFlushThatKnowsTheTree(tree_);
    tree_.Grow(11);
    ExpectAFlushThatKnowsTheTree(tree_);
    ExpectTheBudgetSpent(tree_);
  }

  GrownTree tree_{GetParam(), "", ""};
};

TEST_P(SettledTree, IsKnownAfterARestart) {
  tree_.Reopen();
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsKnownAfterReopeningWithTheSameOptions) {
  tree_.db.Open(tree_.options);
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsNotCountedAgainForReadOnlyAndSecondaryOpens) {
  tree_.Reopen();
  const TempDir secondary_dir;
  std::unique_ptr<rocksdb::DB> read_only;
  std::unique_ptr<rocksdb::DB> secondary;
  Require(bench::OpenInto(&read_only, [&](auto* into) {
    return rocksdb::DB::OpenForReadOnly(tree_.options, tree_.db.path(), into);
  }));
  Require(bench::OpenInto(&secondary, [&](auto* into) {
    return rocksdb::DB::OpenAsSecondary(tree_.options, tree_.db.path(),
                                        secondary_dir.path(), into);
  }));
  ExpectAFlushThatKnowsTheTree(tree_);
  read_only.reset();
  tree_.Grow(3);
  ExpectUndisturbed();
}

TEST_P(SettledTree, DoesNotCountFilesThatAreOnlyKept) {
  Require(tree_.db->DisableFileDeletions());
  std::vector<std::unique_ptr<rocksdb::Iterator>> pins;
  for (int flush = 0; flush < 12; ++flush) {
    tree_.Grow(1);
    pins.emplace_back(tree_.db->NewIterator({}));
  }
  ExpectAFlushThatKnowsTheTree(tree_);
  ExpectTheBudgetSpent(tree_);
}

TEST_P(SettledTree, IsKnownAfterOpenFilesAreLimited) {
  Require(tree_.db->SetDBOptions({{"max_open_files", "20"}}));
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsKnownAfterAFailedSecondOpen) {
  std::unique_ptr<rocksdb::DB> second;
  EXPECT_FALSE(bench::OpenDb(tree_.options, tree_.db.path(), &second).ok());
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsKnownAfterTheUserValidatesThePolicy) {
  Require(tree_.options.table_factory->ValidateOptions(tree_.options,
                                                       tree_.options));
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsKnownToAPolicyThatSetOptionsBrings) {
  if (!TROMMEL_ROCKSDB_AT_LEAST(9, 8)) {
    GTEST_SKIP() << "SetOptions replaces a policy only from RocksDB 9.8";
  }
  Require(tree_.db->SetOptions(
      {{"block_based_table_factory",
        "{filter_policy={id=trommel:7;max_filter_bytes=1M}}"}}));
  ExpectUndisturbed();
}

TEST_P(SettledTree, IsNotTakenForANewDatabaseWithTheSameOptions) {
  Database other;
  other.Open(tree_.options);
  other.WriteEvenKeys(1000);
  EXPECT_NEAR(8.0 * other.FilterBytes() / 1000, GrownTree::kBitsPerKey, 0.1);
  ExpectUndisturbed();
}

INSTANTIATE_TEST_SUITE_P(Budget, SettledTree,
                         testing::Values(Source::kListener, Source::kInferred),
                         testing::PrintToStringParamName());

TEST(Listener, KnowsCachedFiltersAfterARestart) {
  GrownTree tree(Source::kListener, "max_open_files=20;", kCachedFilters);
  tree.Grow(kSettledFlushes);
  tree.Reopen();
  ExpectAFlushThatKnowsTheTree(tree);
}

TEST(Listener, KnowsFilesThatRocksDbOpensInTheBackground) {
  rocksdb::DBOptions unused;
  if (!rocksdb::GetDBOptionsFromString({}, {}, "open_files_async=true", &unused)
           .ok()) {
    GTEST_SKIP() << "this RocksDB has no open_files_async";
  }
  GrownTree tree(Source::kListener,
                 "open_files_async=true;skip_stats_update_on_db_open=true;",
                 "");
  tree.Grow(kSettledFlushes);
  tree.Reopen();
  ExpectAFlushThatKnowsTheTree(tree);
}

TEST(Listener, CountsFilesFromBeforeThePolicyWasSet) {
  GrownTree tree(Source::kListener, "", "", "bloomfilter:6");
  tree.Grow(kSettledFlushes);
  tree.policy = "trommel:7";
  tree.Reopen();
  ExpectAFlushThatKnowsTheTree(tree);
}

TEST(Listener, SeesFilesLeaveByDeleteFilesInRange) {
  GrownTree tree(Source::kListener, "", "");
  tree.Grow(kSettledFlushes);
  Require(rocksdb::DeleteFilesInRange(&*tree.db, tree.db->DefaultColumnFamily(),
                                      nullptr, nullptr));
  tree.Grow(1);
  EXPECT_NEAR(tree.BitsPerKey(), GrownTree::kBitsPerKey, 0.05);
}

TEST(Listener, KeepsTheBudgetWhenACompactionDropsMostKeys) {
  GrownTree tree(Source::kListener, "", "");
  tree.Grow(kSettledFlushes);
  std::string value;
  for (uint64_t i = 0; i < 5000; ++i) {
    EXPECT_TRUE(tree.db->Get({}, tree.Key(2 * i + 1), &value).IsNotFound());
  }
  tree.Grow(1);
  for (uint64_t i = 0; i < kSettledFlushes * GrownTree::kFlushKeys; ++i) {
    if (i % 8 != 0) Require(tree.db->Delete({}, tree.Key(2 * i)));
  }
  tree.db.Compact();
  EXPECT_NEAR(tree.BitsPerKey(), GrownTree::kBitsPerKey - 0.2, 0.41);
}

TEST(Listener, KnowsTheTreeAfterAnIngestion) {
  GrownTree tree(Source::kListener, "", "");
  tree.Grow(kSettledFlushes);
  tree.Ingest(1'000'000, 100);
  ExpectAFlushThatKnowsTheTree(tree);
}

TEST(Listener, SeesTheOutputsOfCompactFiles) {
  GrownTree tree(Source::kListener, "disable_auto_compactions=true;", "");
  tree.Grow(kSettledFlushes);
  std::vector<rocksdb::LiveFileMetaData> files;
  tree.db->GetLiveFilesMetaData(&files);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const auto& file : files) names.push_back(file.name);
  Require(tree.db->CompactFiles({}, names, 6));
  ExpectAFlushThatKnowsTheTree(tree);
}

TEST(Listener, KnowsAnotherColumnFamilyAfterARestart) {
  const TempDir dir;
  for (const bool restarted : {false, true}) {
    rocksdb::Options options = OptionsFrom(
        "create_if_missing=true; create_missing_column_families=true;"
        "block_based_table_factory={cache_index_and_filter_blocks=true}");
    std::vector<rocksdb::ColumnFamilyDescriptor> families = {
        {"default", options}, {"other", options}};
    Require(Configure(&options, &families, "trommel:10"));
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    std::unique_ptr<rocksdb::DB> db;
    Require(bench::OpenDb(options, dir.path(), families, &handles, &db));
    const int step = restarted ? 64 : 1;
    for (int i = 0; i < 64'000; i += step) {
      Require(db->Put({}, handles[1], NumberedKey(i), ""));
    }
    Require(db->Flush({}, handles[1]));
    rocksdb::TablePropertiesCollection files;
    Require(db->GetPropertiesOfAllTables(handles[1], &files));
    for (auto* handle : handles) Require(db->DestroyColumnFamilyHandle(handle));
    ASSERT_EQ(files.size(), restarted ? 2U : 1U);
    for (const auto& [path, file] : files) {
      EXPECT_NEAR(8.0 * file->filter_size / file->num_entries,
                  file->num_entries == 1000 ? 16 : 10, 0.4);
    }
  }
}

// The newest keys may not enter the last level, yet RocksDB calls their files
// bottommost.
TEST(Listener, GivesOutputsForTheProximalLevelTheBitsOfAnUpperRun) {
  if (!TROMMEL_ROCKSDB_AT_LEAST(7, 6)) GTEST_SKIP() << "no proximal level";
  GrownTree tree(Source::kListener,
                 "compaction_style=kCompactionStyleUniversal;"
                 "disable_auto_compactions=true;",
                 "");
  tree.Grow(kSettledFlushes);
  tree.db.Compact();
  tree.options.preclude_last_level_data_seconds = 1'000'000;
  tree.db.Open(tree.options);
  tree.Grow(2);
  Require(tree.db->CompactRange({}, nullptr, nullptr));

  std::vector<rocksdb::LiveFileMetaData> files;
  tree.db->GetLiveFilesMetaData(&files);
  rocksdb::TablePropertiesCollection properties;
  Require(tree.db->GetPropertiesOfAllTables(&properties));
  std::map<int, double> entries;
  std::map<int, double> bits;
  for (const auto& file : files) {
    const auto& table = *properties.at(file.db_path + file.name);
    entries[file.level] += table.num_entries;
    bits[file.level] += 8.0 * table.filter_size;
  }
  ASSERT_EQ(entries[5], 2 * GrownTree::kFlushKeys);
  EXPECT_NEAR(bits[5] / entries[5], GrownTree::kBitsPerKey + 3.5, 1.5);
  EXPECT_NEAR(bits[6] / entries[6], GrownTree::kBitsPerKey - 0.5, 0.2);
}

}  // namespace
}  // namespace trommel::test
