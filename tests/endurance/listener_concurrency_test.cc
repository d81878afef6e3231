// Sends the listener RocksDB's events from several threads, while others look
// up keys. The database is a mock, so that ThreadSanitizer sees every lock.
#include <gtest/gtest.h>
#include <rocksdb/file_system.h>
#include <rocksdb/listener.h>
#include <rocksdb/utilities/stackable_db.h>

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "plugin/budget/listener.h"
#include "tests/support/database.h"

namespace trommel::endurance {
namespace {

constexpr int kFileKeys = 100;

// Flushes files, and compacts them away, with the events that RocksDB sends.
class MockDatabase final : public rocksdb::StackableDB {
 public:
  MockDatabase(std::string name, rocksdb::EventListener& listener,
               const rocksdb::FilterPolicy& policy)
      : StackableDB(static_cast<rocksdb::DB*>(nullptr)),
        name_(std::move(name)),
        listener_(listener),
        policy_(policy) {}

  const std::string& GetName() const override { return name_; }
  rocksdb::ColumnFamilyHandle* DefaultColumnFamily() const override {
    return nullptr;
  }
  rocksdb::FileSystem* GetFileSystem() const override {
    return rocksdb::FileSystem::Default().get();
  }
  void GetLiveFilesMetaData(
      std::vector<rocksdb::LiveFileMetaData>* files) override {
    const std::lock_guard<std::mutex> lock(mutex_);
    for (const auto& [number, file] : files_) files->push_back(file);
    files_listed += files->size();
  }

  // Returns the new file's number, and its filter in `block`.
  int FlushFile(std::string* block) {
    const int number = ++last_number_;
    rocksdb::FlushJobInfo flush = {};
    flush.cf_name = "default";
    flush.file_number = number;
    flush.job_id = number;
    listener_.OnFlushBegin(this, flush);
    *block = BuildFilter(number);
    flush.table_properties.num_entries = kFileKeys;
    flush.table_properties.filter_size = block->size();
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      rocksdb::LiveFileMetaData& file = files_[number];
      file.column_family_name = "default";
      file.file_number = number;
      file.level = 0;
      file.smallestkey = test::NumberedKey(0);
      file.largestkey = test::NumberedKey(kFileKeys);
    }
    listener_.OnFlushCompleted(this, flush);
    return number;
  }

  // As if all its keys had been deleted.
  void CompactAway(int number) {
    rocksdb::CompactionJobInfo compaction = {};
    compaction.cf_name = "default";
    compaction.job_id = ++last_number_;
    compaction.input_file_infos.push_back(
        {0, static_cast<uint64_t>(number), 0});
    listener_.OnCompactionBegin(this, compaction);
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      files_.erase(number);
    }
    listener_.OnCompactionCompleted(this, compaction);
    rocksdb::TableFileDeletionInfo deletion;
    deletion.db_name = name_;
    deletion.file_path = PathOf(number);
    listener_.OnTableFileDeleted(deletion);
  }

  std::atomic<size_t> files_listed{0};

 private:
  std::string PathOf(int number) const {
    return name_ + "/" + std::to_string(number) + ".sst";
  }

  std::string BuildFilter(int number) {
    rocksdb::TableFileCreationBriefInfo creation;
    creation.db_name = name_;
    creation.cf_name = "default";
    creation.file_path = PathOf(number);
    creation.job_id = number;
    creation.reason = rocksdb::TableFileCreationReason::kFlush;
    listener_.OnTableFileCreationStarted(creation);

    const rocksdb::BlockBasedTableOptions table_options;
    rocksdb::FilterBuildingContext context(table_options);
    context.column_family_name = creation.cf_name;
    context.level_at_creation = 0;
    context.reason = creation.reason;
    const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
        policy_.GetBuilderWithContext(context));
    for (int i = 0; i < kFileKeys; ++i) builder->AddKey(test::NumberedKey(i));
    std::unique_ptr<const char[]> owner;
    return builder->Finish(&owner).ToString();
  }

  const std::string name_;
  rocksdb::EventListener& listener_;
  const rocksdb::FilterPolicy& policy_;
  std::atomic<int> last_number_{0};
  std::mutex mutex_;
  std::map<int, rocksdb::LiveFileMetaData> files_;
};

TEST(SharedListener, ServesConcurrentEventsAndLookupsOfTwoDatabases) {
  const auto listener = plugin::NewListener();
  const auto policy = test::PolicyFrom("trommel:10");
  MockDatabase first("first", *listener, *policy);
  MockDatabase second("second", *listener, *policy);
  std::atomic<int> found{0};
  constexpr int kRounds = 40;
  const auto work = [&](MockDatabase* db) {
    for (int round = 0; round < kRounds; ++round) {
      std::string block;
      const int number = db->FlushFile(&block);
      const std::unique_ptr<rocksdb::FilterBitsReader> reader(
          policy->GetFilterBitsReader(block));
      for (int i = 0; i < 10 * kFileKeys; ++i) {
        const bool answer = reader->MayMatch(test::NumberedKey(i));
        if (i < kFileKeys && answer)
          found.fetch_add(1, std::memory_order_relaxed);
      }
      if (round % 4 != 0) db->CompactAway(number);
    }
  };
  std::vector<std::thread> threads;
  for (MockDatabase* db : {&first, &first, &second, &second}) {
    threads.emplace_back(work, db);
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(found, 4 * kRounds * kFileKeys);
  EXPECT_GT(first.files_listed, 0U);
}

TEST(SharedListener, ListsAFewFilesForEachChangeHoweverLargeTheTree) {
  const auto listener = plugin::NewListener();
  const auto policy = test::PolicyFrom("trommel:10");
  MockDatabase db("large", *listener, *policy);
  constexpr size_t kFlushes = 600;
  std::string block;
  for (size_t flush = 0; flush < kFlushes; ++flush) db.FlushFile(&block);
  // Listing at every event would make it 300 for each.
  EXPECT_LE(db.files_listed, 6 * kFlushes);
  EXPECT_GE(db.files_listed, 3 * kFlushes);
}

}  // namespace
}  // namespace trommel::endurance
