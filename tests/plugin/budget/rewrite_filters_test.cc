// trommel::RewriteFilters.
#include <gtest/gtest.h>
#include <rocksdb/sst_file_writer.h>

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "bench/common/open_db.h"
#include "tests/plugin/budget/test_store.h"

namespace trommel::test {
namespace {

// Bloom filters of 10 bits per key, in two levels and in level 0.
class BloomDatabase : public testing::Test, protected TestStore {
 protected:
  static constexpr int kKeys = 60'000;

  BloomDatabase()
      : TestStore(
            "bloomfilter:10",
            "target_file_size_base=30000;compression=kSnappyCompression") {
    Flush(0, kKeys);
    rocksdb::CompactRangeOptions to_the_bottom;
    to_the_bottom.change_level = true;
    to_the_bottom.target_level = 6;
    to_the_bottom.bottommost_level_compaction =
        rocksdb::BottommostLevelCompaction::kForce;
    Require(db->CompactRange(to_the_bottom, nullptr, nullptr));
    Flush(0, kKeys / 10, 10);
    Require(db->CompactFiles({}, {Listing().front().name}, 5));
    Flush(0, kKeys / 100, 100);
  }

  std::vector<rocksdb::LiveFileMetaData> Listing() {
    std::vector<rocksdb::LiveFileMetaData> files;
    db->GetLiveFilesMetaData(&files);
    return files;
  }

  std::vector<int> Levels() {
    std::vector<int> levels;
    for (const auto& file : Listing()) levels.push_back(file.level);
    return levels;
  }

  double Bytes() {
    double bytes = 0;
    for (const auto& file : Listing()) bytes += file.size;
    return bytes;
  }
};

TEST_F(BloomDatabase, ReachesANewPolicyInRepeatedCallsAndThenRests) {
  const double bytes = Bytes();
  const std::vector<int> levels = Levels();
  Reopen("trommel:6");
  EXPECT_EQ(Rewrite(0), 0U);
  EXPECT_EQ(Number("other_filters"), levels.size());
  double rewritten = 0;
  int calls = 0;
  for (uint64_t more = 1; more > 0 && calls < 100; ++calls) {
    more = Rewrite(static_cast<uint64_t>(bytes / 5));
    EXPECT_LE(more, bytes / 2);
    rewritten += more;
  }
  EXPECT_GE(calls, 4);
  EXPECT_EQ(rewritten, bytes);
  EXPECT_NEAR(BitsPerKey(), 6, 0.3);
  EXPECT_EQ(Number("other_filters"), 0);
  EXPECT_EQ(Levels(), levels);
  EXPECT_EQ(db.CountEvenKeys(kKeys), kKeys);
  for (const auto& [path, file] : Files()) {
    EXPECT_NE(file->compression_name, "NoCompression");
  }
  Reopen("trommel:6");
  EXPECT_EQ(Rewrite(), 0U);
}

TEST_F(BloomDatabase, BeginsWithTheRunThatWastesMostForItsSize) {
  Reopen("trommel:10");
  const uint64_t level_zero_bytes = Listing().front().size;
  EXPECT_EQ(Rewrite(1), level_zero_bytes);
}

TEST_F(BloomDatabase, RestsUnderAnyPolicyAndWithoutTheListener) {
  for (const char* policy : {"trommel.ribbon:7", "trommel:fit",
                             "{id=trommel:20;max_filter_bytes=2K}", "trommel:0",
                             "{id=trommel;fp_rate=0.01}"}) {
    SCOPED_TRACE(policy);
    Reopen(policy);
    options.listeners.clear();
    db.Open(options);
    EXPECT_GT(Rewrite(), 0U);
    EXPECT_EQ(Rewrite(), 0U);
  }
  EXPECT_EQ(db.CountEvenKeys(kKeys), kKeys);
}

TEST_F(BloomDatabase, IsRefusedWithAClearError) {
  const auto error = [](rocksdb::DB* database) {
    return RewriteFilters(database, UINT64_MAX).ToString();
  };
  EXPECT_EQ(CountOf("no database", error(nullptr)), 1U);
  EXPECT_EQ(CountOf("Trommel's policy", error(&*db)), 1U);
  // RocksDB opens a fully compacted database as a class of its own.
  for (const bool compacted : {false, true}) {
    if (compacted) db.Compact();
    Reopen("trommel:6");
    std::unique_ptr<rocksdb::DB> read_only;
    Require(bench::OpenInto(&read_only, [&](auto* into) {
      return rocksdb::DB::OpenForReadOnly(options, db.path(), into);
    }));
    EXPECT_EQ(CountOf("read-only", error(read_only.get())), 1U);
  }
}

TEST(RewriteFilters, TriesOnlyOnceForAFileThatGetsNoFilter) {
  for (const bool has_listener : {true, false}) {
    TestStore store("trommel:10");
    if (!has_listener) store.options.listeners.clear();
    store.db.Open(store.options);
    store.Flush(0, 5000);
    Require(store.db->DeleteRange({}, store.db->DefaultColumnFamily(),
                                  NumberedKey(5), NumberedKey(9)));
    Require(store.db->Flush({}));
    store.Rewrite();
    EXPECT_EQ(store.Rewrite(), 0U) << has_listener;
  }
}

// Counts its calls.
class CountingComparator final : public rocksdb::Comparator {
 public:
  const char* Name() const override { return "example.Counting"; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    ++calls;
    return a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

  mutable std::atomic<int> calls{0};
};

class AfterNextFile final : public rocksdb::EventListener {
 public:
  void OnTableFileCreated(
      const rocksdb::TableFileCreationInfo& /*info*/) override {
    if (act) std::thread(std::exchange(act, nullptr)).join();
  }

  std::function<void()> act;
};

TEST(RewriteFilters, LeavesTheComparatorOfAFamilyThatWasDroppedMeanwhile) {
  CountingComparator comparator;
  TestStore store("trommel.ribbon:2");
  store.Flush(0, 5000);
  store.Reopen("trommel.ribbon:12");
  const auto hook = std::make_shared<AfterNextFile>();
  store.options.listeners.push_back(hook);
  store.db.Open(store.options);

  // Its file has less to gain than the default family's, so it comes second.
  rocksdb::ColumnFamilyOptions options = store.options;
  options.comparator = &comparator;
  rocksdb::ColumnFamilyHandle* family = nullptr;
  Require(store.db->CreateColumnFamily(options, "dropped", &family));
  const TempDir dir;
  rocksdb::Options unfiltered;
  unfiltered.comparator = &comparator;
  unfiltered.compression = rocksdb::kNoCompression;
  rocksdb::SstFileWriter writer({}, unfiltered);
  Require(writer.Open(dir / "1.sst"));
  for (int i = 0; i < 1000; ++i)
    Require(writer.Put(NumberedKey(i), std::string(1000, 'v')));
  Require(writer.Finish());
  Require(store.db->IngestExternalFile(family, {dir / "1.sst"}, {}));

  hook->act = [&] {
    Require(store.db->DropColumnFamily(family));
    Require(store.db->DestroyColumnFamilyHandle(family));
    comparator.calls = 0;
  };
  EXPECT_GT(store.Rewrite(), 0U);
  EXPECT_EQ(hook->act, nullptr);
  EXPECT_EQ(comparator.calls, 0);
}

TEST(RewriteFilters, FindsEveryColumnFamilyStraightAfterOpen) {
  const TempDir dir;
  for (const bool restarted : {false, true}) {
    rocksdb::Options options = OptionsFrom(
        "create_if_missing=true; create_missing_column_families=true; "
        "max_open_files=30");
    std::vector<rocksdb::ColumnFamilyDescriptor> families = {
        {"default", options}, {"empty", options}, {"other", options}};
    if (restarted) Require(Configure(&options, &families, "trommel:10"));
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    std::unique_ptr<rocksdb::DB> db;
    Require(bench::OpenDb(options, dir.path(), families, &handles, &db));
    for (int i = 0; i < 8000 && !restarted; ++i)
      Require(db->Put({}, handles[2], NumberedKey(i), ""));
    Require(restarted ? RewriteFilters(db.get(), UINT64_MAX)
                      : db->Flush({}, handles[2]));
    rocksdb::TablePropertiesCollection files;
    Require(db->GetPropertiesOfAllTables(handles[2], &files));
    for (auto* handle : handles) Require(db->DestroyColumnFamilyHandle(handle));
    ASSERT_EQ(files.size(), 1U);
    EXPECT_NEAR(files.begin()->second->filter_size, restarted ? 10'000 : 0,
                100);
  }
}

}  // namespace
}  // namespace trommel::test
