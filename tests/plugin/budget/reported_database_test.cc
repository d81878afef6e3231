// The listener's tree straight after one event of a real database, before the
// next listing of the files could mend it.
#include <gtest/gtest.h>
#include <rocksdb/sst_file_writer.h>

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/hash.h"
#include "plugin/budget/budget.h"
#include "plugin/budget/listener.h"
#include "tests/support/database.h"

namespace trommel::plugin {
namespace {

using test::Require;

class CompactionCanceler final : public rocksdb::EventListener {
 public:
  void OnCompactionBegin(rocksdb::DB* /*db*/,
                         const rocksdb::CompactionJobInfo& /*info*/) override {
    canceled = true;
  }

  std::atomic<bool> canceled{false};
};

class ReportedTree : public testing::Test {
 protected:
  ReportedTree() {
    options_.listeners = {listener_, canceler_};
    db().Open(options_);
    context_.compaction_style = rocksdb::kCompactionStyleLevel;
    context_.column_family_name = announcement_.cf_name = "default";
    context_.level_at_creation = 0;
    context_.reason = announcement_.reason =
        rocksdb::TableFileCreationReason::kFlush;
    announcement_.db_name = db()->GetName();
    announcement_.file_path = db().path() + "/999999.sst";
    Flush();
  }

  test::Database& db() { return *db_; }

  void Flush() {
    db().WriteEvenKeys(100);
    // A flush may return before it is reported. Pausing waits for that.
    Require(db()->PauseBackgroundWork());
    Require(db()->ContinueBackgroundWork());
  }

  void AnnounceAFlush() {
    listener_->OnTableFileCreationStarted(announcement_);
  }

  std::unique_ptr<FileTracker> TrackAFlush() {
    AnnounceAFlush();
    return TrackAnnouncedFile(context_);
  }

  std::vector<rocksdb::LiveFileMetaData> LiveFiles() {
    std::vector<rocksdb::LiveFileMetaData> files;
    db()->GetLiveFilesMetaData(&files);
    return files;
  }

  void ExpectToKnowTheLiveFiles(size_t count) {
    const std::unique_ptr<FileTracker> tracker = TrackAFlush();
    ASSERT_NE(tracker, nullptr);
    EXPECT_EQ(tracker->tree().file_count(), count);
    for (const rocksdb::LiveFileMetaData& live : LiveFiles()) {
      const LiveFile known =
          tracker->tree().Find(live.file_number).value_or(LiveFile());
      EXPECT_EQ(known.size.entries, live.num_entries) << live.name;
      // RocksDB does not report the level of an ingested file.
      if (known.level != kBottomLevel) {
        EXPECT_EQ(known.level, live.level) << live.name;
      }
    }
  }

  const std::shared_ptr<rocksdb::EventListener> listener_ = NewListener();
  const std::shared_ptr<CompactionCanceler> canceler_ =
      std::make_shared<CompactionCanceler>();
  rocksdb::Options options_;
  std::unique_ptr<test::Database> db_ = std::make_unique<test::Database>();
  rocksdb::BlockBasedTableOptions table_;
  rocksdb::FilterBuildingContext context_{table_};
  rocksdb::TableFileCreationBriefInfo announcement_{};
};

TEST_F(ReportedTree, FollowsATrivialMoveToItsNewLevel) {
  const uint64_t flushed = LiveFiles().at(0).file_number;
  Require(db()->CompactRange({}, nullptr, nullptr));
  ASSERT_EQ(LiveFiles().at(0).file_number, flushed);
  ASSERT_GT(LiveFiles().at(0).level, 0);
  ExpectToKnowTheLiveFiles(1);
}

TEST_F(ReportedTree, KeepsTheInputsOfAFailedCompaction) {
  Flush();
  rocksdb::CompactRangeOptions options;
  options.canceled = &canceler_->canceled;
  ASSERT_TRUE(db()->CompactRange(options, nullptr, nullptr).IsIncomplete());
  ExpectToKnowTheLiveFiles(2);
}

TEST_F(ReportedTree, CountsAnIngestedFile) {
  const test::TempDir dir;
  rocksdb::SstFileWriter writer({}, options_);
  Require(writer.Open(dir / "external.sst"));
  Require(writer.Put(test::NumberedKey(1000), "v"));
  Require(writer.Finish());
  Require(db()->IngestExternalFile({dir / "external.sst"}, {}));
  ExpectToKnowTheLiveFiles(2);
}

TEST_F(ReportedTree, IsForgottenWhenTheDatabaseClosesAndNoSooner) {
  rocksdb::ColumnFamilyHandle* other = nullptr;
  Require(db()->CreateColumnFamily({}, "other", &other));
  Require(db()->DestroyColumnFamilyHandle(other));
  ExpectToKnowTheLiveFiles(1);
  db_.reset();
  EXPECT_EQ(TrackAFlush(), nullptr);
}

// After SetOptions, the files that are already open keep their readers.
TEST_F(ReportedTree, HandsTheOldPolicysSamplerToANewPolicy) {
  const Note note = {static_cast<uint32_t>(HashKey("default")), kBottomPlace,
                     100};
  const auto sampler_after_a_flush = [&](double bits_per_key) {
    Budget budget(bits_per_key, /*follow_lookups=*/true);
    AnnounceAFlush();
    budget.BeginFile(context_);
    return budget.OnBlockOpened("block", note.Serialize()).sampler;
  };
  const std::shared_ptr<LookupSampler> old = sampler_after_a_flush(10);
  ASSERT_NE(old, nullptr);
  EXPECT_EQ(sampler_after_a_flush(7), old);
}

}  // namespace
}  // namespace trommel::plugin
