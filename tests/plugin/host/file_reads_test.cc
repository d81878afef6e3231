// What the listener reads from storage, and how.
#include <gtest/gtest.h>
#include <rocksdb/file_system.h>

#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "bench/common/open_db.h"
#include "tests/plugin/host/host.h"

namespace trommel::test {
namespace {

// One opening of a table file for reading.
struct TableUse {
  std::string path;
  bool direct;
  rocksdb::Temperature temperature;
  size_t reads = 0;
  size_t unaligned_reads = 0;
};

// Keeps its files in memory. Only one thread may use a file at a time.
class WatchedFileSystem final : public rocksdb::FileSystemWrapper {
 public:
  using FileSystemWrapper::FileSystemWrapper;
  const char* Name() const override { return "WatchedFileSystem"; }

  rocksdb::IOStatus NewRandomAccessFile(
      const std::string& path, const rocksdb::FileOptions& options,
      std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
      rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus status =
        target()->NewRandomAccessFile(path, options, file, debug);
    if (!status.ok() || path.find(".sst") == std::string::npos) return status;
    const std::lock_guard lock(mutex_);
    uses_.push_back({path, options.use_direct_reads, options.temperature});
    *file = std::make_unique<File>(std::move(*file), uses_.back());
    return status;
  }

  std::vector<TableUse> UsesFrom(size_t first) {
    const std::lock_guard lock(mutex_);
    return {uses_.begin() + static_cast<ptrdiff_t>(first), uses_.end()};
  }

 private:
  class File final : public rocksdb::FSRandomAccessFileOwnerWrapper {
   public:
    File(std::unique_ptr<rocksdb::FSRandomAccessFile> file, TableUse& use)
        : FSRandomAccessFileOwnerWrapper(std::move(file)), use_(use) {}

    rocksdb::IOStatus Read(uint64_t offset, size_t bytes,
                           const rocksdb::IOOptions& options,
                           rocksdb::Slice* result, char* scratch,
                           rocksdb::IODebugContext* debug) const override {
      ++use_.reads;
      use_.unaligned_reads +=
          (offset | bytes | reinterpret_cast<uintptr_t>(scratch)) %
              GetRequiredBufferAlignment() !=
          0;
      return target()->Read(offset, bytes, options, result, scratch, debug);
    }

   private:
    TableUse& use_;
  };

  std::mutex mutex_;
  std::deque<TableUse> uses_;
};

struct WatchedEnv {
  const std::unique_ptr<rocksdb::Env> memory = NewMemoryEnv();
  const std::shared_ptr<WatchedFileSystem> files =
      std::make_shared<WatchedFileSystem>(memory->GetFileSystem());
  const std::unique_ptr<rocksdb::Env> env = rocksdb::NewCompositeEnv(files);
};

// A last level of many cold files, of which RocksDB keeps few open.
class ManyColdFiles {
 public:
  ManyColdFiles(const std::string& policy, size_t files,
                const std::string& text = "")
      : options_(HostOptions(storage_.env.get(), policy,
                             "max_open_files=20;num_levels=2;"
                             "target_file_size_base=1;" +
                                 text)) {
    options_.last_level_temperature = rocksdb::Temperature::kCold;
    db_.Open(options_);
    // Each file ends with its first block.
    FlushKeys(*db_, {0, 320 * files});
    db_.Compact();
    db_->GetLiveFilesMetaData(&files_);
    EXPECT_GE(files_.size(), files);
    db_.Open(options_);
  }

  // The uses of the old files, in that many flushes and the closing.
  std::vector<TableUse> FlushAndClose(size_t flushes) {
    const size_t before = storage_.files->UsesFrom(0).size();
    for (size_t i = 0; i < flushes; ++i) FlushKeys(*db_, {1, 10});
    unread_files_ = ReportedField("unread_files");
    Require(db_->Close());
    std::vector<TableUse> uses;
    for (const TableUse& use : storage_.files->UsesFrom(before)) {
      for (const rocksdb::LiveFileMetaData& file : files_) {
        if (use.path == file.db_path + file.name) uses.push_back(use);
      }
    }
    return uses;
  }

  size_t files() const { return files_.size(); }
  const std::vector<uint64_t>& unread_files() const { return unread_files_; }

 private:
  WatchedEnv storage_;
  rocksdb::Options options_;
  Database db_;
  std::vector<rocksdb::LiveFileMetaData> files_;
  std::vector<uint64_t> unread_files_;
};

size_t CountReads(const std::vector<TableUse>& uses) {
  size_t reads = 0;
  for (const TableUse& use : uses) reads += use.reads;
  return reads;
}

class FirstFlush : public testing::TestWithParam<const char*> {};

// At a millisecond each, this leaves a flush well within 0.2 s of Bloom's.
TEST_P(FirstFlush, ReadsAsLittleOfALargeTreeAsOfASmallOne) {
  const auto bloom = ManyColdFiles(kHostBloom, 160).FlushAndClose(1);
  const auto small = ManyColdFiles(GetParam(), 40).FlushAndClose(1);
  const auto large = ManyColdFiles(GetParam(), 160).FlushAndClose(1);
  EXPECT_LE(large.size(), small.size());
  EXPECT_LE(CountReads(large), CountReads(small));
  EXPECT_LE(large.size() + CountReads(large),
            bloom.size() + CountReads(bloom) + 50);
}

INSTANTIATE_TEST_SUITE_P(Budgets, FirstFlush,
                         testing::Values("trommel:10", "trommel:fit",
                                         "trommel:1M"));

TEST(ListenerReads, AreNoneWithoutABudget) {
  const auto bloom = ManyColdFiles(kHostBloom, 40).FlushAndClose(10);
  const auto ribbon = ManyColdFiles("trommel.ribbon:7", 40).FlushAndClose(10);
  EXPECT_EQ(ribbon.size(), bloom.size());
  EXPECT_EQ(CountReads(ribbon), CountReads(bloom));
}

TEST(ListenerReads, ReachEachFileOnceAsRocksDbWould) {
  for (const bool direct : {false, true}) {
    SCOPED_TRACE(direct);
    ManyColdFiles tree("trommel:fit", 40,
                       "use_direct_reads=" + std::to_string(direct));
    const std::vector<TableUse> uses = tree.FlushAndClose(20);
    EXPECT_EQ(uses.size(), tree.files());
    EXPECT_EQ(tree.unread_files(), std::vector<uint64_t>{0});
    for (const TableUse& use : uses) {
      EXPECT_EQ(use.temperature, rocksdb::Temperature::kCold);
      EXPECT_EQ(use.direct, direct);
      EXPECT_EQ(direct ? use.unaligned_reads : 0, 0);
    }
  }
}

// Both have the same options, and so the same listener. Returns the opens.
size_t FlushTwoDatabasesOfOnePath(const std::string& policy) {
  WatchedEnv storage[2];
  std::unique_ptr<rocksdb::DB> db[2];
  rocksdb::Options options = HostOptions(nullptr, policy, "max_open_files=500");
  for (const int i : {0, 1}) {
    options.env = storage[i].env.get();
    Require(bench::OpenDb(options, "/db", &db[i]));
  }
  for (uint64_t i = 0; i < 60; ++i) FlushKeys(*db[i % 3 / 2], {200 * i, 100});
  if (policy != kHostBloom) {
    EXPECT_EQ(ReportedField("files"), (std::vector<uint64_t>{40, 20}));
  }
  return storage[0].files->UsesFrom(0).size() +
         storage[1].files->UsesFrom(0).size();
}

TEST(ListenerReads, AreNoneForTwoDatabasesOfOnePath) {
  const size_t bloom = FlushTwoDatabasesOfOnePath(kHostBloom);
  EXPECT_GE(bloom, 60);
  EXPECT_EQ(FlushTwoDatabasesOfOnePath("trommel:10"), bloom);
  EXPECT_EQ(FlushTwoDatabasesOfOnePath("trommel:fit"), bloom);
}

}  // namespace
}  // namespace trommel::test
