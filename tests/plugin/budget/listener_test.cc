// Events that must not mislead the budget, in real databases.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>
#include <rocksdb/sst_file_writer.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bench/common/open_db.h"
#include "tests/plugin/budget/test_store.h"

namespace trommel::test {
namespace {

constexpr int kRunKeys = 32'000;

// A flush with 1/64 of a run's keys gets six bits more than the run. One that
// knows nothing of the run gets the average.
void ExpectAFlushThatKnowsTheRun(
    TestStore& store, rocksdb::ColumnFamilyHandle* family = nullptr) {
  EXPECT_NEAR(store.Flush(0, kRunKeys / 64, 64, family), 7 + 6, 0.5);
}

class OneRun : public testing::Test, protected TestStore {
 protected:
  OneRun() : TestStore("trommel:7", "target_file_size_base=40000") {
    Flush(0, kRunKeys);
    db.Compact();
  }
};

TEST_F(OneRun, HasTheAverage) { EXPECT_NEAR(BitsPerKey(), 7, 0.05); }

TEST_F(OneRun, IsKnownAfterARestart) {
  Reopen("trommel:7");
  ExpectAFlushThatKnowsTheRun(*this);
}

TEST_F(OneRun, IsKnownFromAFewOfItsFilesWhenNotAllAreOpen) {
  ASSERT_GT(Files().size(), 8U);
  options.max_open_files = 20;
  Reopen("trommel:7");
  ExpectAFlushThatKnowsTheRun(*this);
  EXPECT_GT(Number("unread_files"), 0);
  EXPECT_NEAR(Number("filter_bytes") / db.FilterBytes(), 1, 0.1);
}

TEST_F(OneRun, IsKnownWhenRocksDbOpensFilesInTheBackground) {
  if (!rocksdb::GetOptionsFromString(
           options, "open_files_async=true;skip_stats_update_on_db_open=true",
           &options)
           .ok()) {
    GTEST_SKIP() << "this RocksDB has no open_files_async";
  }
  Reopen("trommel:7");
  ExpectAFlushThatKnowsTheRun(*this);
}

TEST_F(OneRun, IsKnownAfterReopeningWithTheSameOptions) {
  db.Open(options);
  ExpectAFlushThatKnowsTheRun(*this);
}

TEST_F(OneRun, IsNotForgottenWhenOtherOpensOfItsPathEnd) {
  const TempDir secondary_dir;
  std::unique_ptr<rocksdb::DB> other;
  Require(bench::OpenInto(&other, [&](auto* into) {
    return rocksdb::DB::OpenForReadOnly(options, db.path(), into);
  }));
  Require(bench::OpenInto(&other, [&](auto* into) {
    return rocksdb::DB::OpenAsSecondary(options, db.path(),
                                        secondary_dir.path(), into);
  }));
  EXPECT_FALSE(bench::OpenDb(options, db.path(), &other).ok());
  other.reset();
  EXPECT_EQ(Number("filter_bytes"), db.FilterBytes());
  ExpectAFlushThatKnowsTheRun(*this);
}

TEST_F(OneRun, DoesNotCountFilesThatAreOnlyKept) {
  Require(db->DisableFileDeletions());
  const std::unique_ptr<rocksdb::Iterator> pin(db->NewIterator({}));
  db.Compact();
  EXPECT_EQ(Number("filter_bytes"), db.FilterBytes());
}

TEST_F(OneRun, IsKnownToAPolicyThatSetOptionsBrings) {
  if (!TROMMEL_HAS_MUTABLE_TABLE_OPTIONS) GTEST_SKIP() << "needs RocksDB 9.8";
  Require(db->SetOptions({{"table_factory.filter_policy", "trommel:fit"}}));
  EXPECT_NEAR(Flush(0, kRunKeys / 64, 64), 7.8 + 6, 0.5);
  EXPECT_EQ(Field("policy"), "\"trommel:fit\"");
  Require(db->SetOptions({{"table_factory.filter_policy", "bloomfilter:10"}}));
  Flush(0, 10);
  EXPECT_EQ(Field("policy"), "(missing)");
}

TEST_F(OneRun, IsNotTakenForAnotherDatabaseOrFamilyWithTheSameOptions) {
  Database other;
  other.Open(options);
  other.WriteEvenKeys(1000);
  EXPECT_NEAR(8.0 * other.FilterBytes() / 1000, 7, 0.1);
  rocksdb::ColumnFamilyHandle* family = nullptr;
  Require(db->CreateColumnFamily(options, "small", &family));
  EXPECT_NEAR(Flush(0, 1000, 32, family), 7, 0.1);
  Require(db->DestroyColumnFamilyHandle(family));
  ExpectAFlushThatKnowsTheRun(*this);
}

TEST_F(OneRun, GivesAFlushBeyondItsKeysTheAverage) {
  EXPECT_NEAR(Flush(kRunKeys, 500), 7, 0.1);
}

TEST_F(OneRun, IsForgottenAfterDeleteFilesInRange) {
  Require(rocksdb::DeleteFilesInRange(&*db, db->DefaultColumnFamily(), nullptr,
                                      nullptr));
  EXPECT_NEAR(Flush(0, kRunKeys / 64, 64), 7, 0.1);
}

TEST_F(OneRun, KeepsTheAverageWhenACompactionDropsMostKeys) {
  for (int i = 0; i < kRunKeys; ++i) {
    if (i % 8 != 0) Require(db->Delete({}, NumberedKey(2 * i)));
  }
  db.Compact();
  // The new run saves as the old one would have, beside the deletions.
  EXPECT_NEAR(BitsPerKey(), 6.8, 0.5);
}

TEST(Listener, CountsFilesFromBeforeThePolicyWasSet) {
  for (const char* earlier : {"bloomfilter:7", "trommel.ribbon:20"}) {
    TestStore store(earlier);
    store.Flush(0, kRunKeys);
    store.Reopen("trommel:7");
    ExpectAFlushThatKnowsTheRun(store);
  }
}

TEST(Listener, PlansAFullCompactionForTheTreeThatItLeaves) {
  const std::map<std::string, double> bits_of_one_run = {
      {"trommel:10", 9.8}, {"trommel:fit", 8}, {"trommel:24K", 4.8}};
  for (const auto& [policy, bits] : bits_of_one_run) {
    TestStore store(policy);
    for (int i = 0; i < 32; ++i) store.Flush(i, kRunKeys / 32, 32);
    store.db.Compact();
    EXPECT_NEAR(store.BitsPerKey(), bits, 0.5) << policy;
  }
}

TEST(Listener, CountsAnIngestedFile) {
  TestStore store("trommel:7");
  const TempDir dir;
  rocksdb::SstFileWriter writer({}, store.options);
  Require(writer.Open(dir / "keys.sst"));
  for (int i = 0; i < kRunKeys; ++i)
    Require(writer.Put(NumberedKey(2 * i), ""));
  Require(writer.Finish());
  Require(store.db->IngestExternalFile({dir / "keys.sst"}, {}));
  ExpectAFlushThatKnowsTheRun(store);
}

TEST(Listener, SeesTheOutputsOfCompactFiles) {
  TestStore store("trommel:7");
  for (int i = 0; i < 16; ++i) store.Flush(i, kRunKeys / 16, 16);
  std::vector<std::string> names;
  for (const auto& [path, file] : store.Files()) names.push_back(path);
  Require(store.db->CompactFiles({}, names, 6));
  EXPECT_GT(store.Flush(0, kRunKeys / 64, 64), 7 + 5);
  EXPECT_EQ(store.Number("files"), 2);
}

// Sorts by the last byte first, and objects to anything but a whole key.
class LastByteFirst final : public rocksdb::Comparator {
 public:
  const char* Name() const override { return "LastByteFirst"; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    EXPECT_EQ(a.size(), key_bytes_);
    EXPECT_EQ(b.size(), key_bytes_);
    const int last = a[a.size() - 1] - b[b.size() - 1];
    return last != 0 ? last : a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

 private:
  const size_t key_bytes_ = NumberedKey(0).size();
};

TEST(Listener, UsesTheComparatorOfAFamily) {
  const LastByteFirst order;
  TestStore store("trommel:7");
  rocksdb::ColumnFamilyOptions options = store.options;
  options.comparator = &order;
  rocksdb::ColumnFamilyHandle* family = nullptr;
  Require(store.db->CreateColumnFamily(options, "own order", &family));
  // These all end in 0, and those in 2. As bytes they would interleave.
  store.Flush(0, kRunKeys, 5, family);
  EXPECT_NEAR(store.Flush(1, kRunKeys / 64, 320, family), 7, 0.1);
  EXPECT_NEAR(store.Flush(0, kRunKeys / 64, 320, family), 7 + 6, 0.5);
  Require(store.db->DestroyColumnFamilyHandle(family));
}

// The newest keys may not enter the last level, yet RocksDB calls their files
// bottommost.
TEST(Listener, GivesOutputsForTheProximalLevelTheBitsOfAnUpperRun) {
  TestStore store(
      "trommel:7",
      "compaction_style=kCompactionStyleUniversal;target_file_size_base=40000");
  store.Flush(0, kRunKeys);
  store.db.Compact();
  if (!rocksdb::GetOptionsFromString(store.options,
                                     "preclude_last_level_data_seconds=1000000",
                                     &store.options)
           .ok()) {
    GTEST_SKIP() << "this RocksDB has no proximal level";
  }
  store.db.Open(store.options);
  store.Flush(1, kRunKeys / 32, 32);
  Require(store.db->CompactRange({}, nullptr, nullptr));

  std::vector<rocksdb::LiveFileMetaData> files;
  store.db->GetLiveFilesMetaData(&files);
  const rocksdb::TablePropertiesCollection properties = store.Files();
  std::map<int, double> entries;
  std::map<int, double> bits;
  for (const auto& file : files) {
    const auto& table = *properties.at(file.db_path + file.name);
    entries[file.level] += table.num_entries;
    bits[file.level] += 8.0 * table.filter_size;
  }
  ASSERT_EQ(entries[5], kRunKeys / 32);
  EXPECT_NEAR(bits[5] / entries[5], 7 + 4.5, 1);
  EXPECT_NEAR(bits[6] / entries[6], 7 - 0.4, 0.2);
}

// An application's own policy, which passes everything on, even the name.
class Wrapper final : public rocksdb::FilterPolicy {
 public:
  const char* Name() const override { return inner_->Name(); }
  const char* CompatibilityName() const override {
    return inner_->CompatibilityName();
  }
  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override {
    return inner_->GetBuilderWithContext(context);
  }
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& contents) const override {
    return inner_->GetFilterBitsReader(contents);
  }

 private:
  std::shared_ptr<const rocksdb::FilterPolicy> inner_ = NewFilterPolicy(10);
};

TEST(Listener, DoesNotTakeAWrapperForThePolicyInsideIt) {
  TestStore store("trommel:10");
  auto table = *store.options.table_factory
                    ->GetOptions<rocksdb::BlockBasedTableOptions>();
  table.filter_policy = std::make_shared<Wrapper>();
  store.options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  store.db.Open(store.options);
  EXPECT_NEAR(store.Flush(0, 5000), 10, 0.2);
  EXPECT_EQ(store.db.CountEvenKeys(5000), 5000);
}

}  // namespace
}  // namespace trommel::test
