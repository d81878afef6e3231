// A worker builds the files, and no listener of Trommel's sees it do so.
#include <gtest/gtest.h>

#include <fstream>
#include <future>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "tests/plugin/host/host.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

// Takes one job at a time, with a policy object and a thread of its own.
class RemoteWorker final : public rocksdb::CompactionService {
 public:
  using JobStatus = rocksdb::CompactionServiceJobStatus;

  explicit RemoteWorker(const std::string& policy) {
    options_.table_factory =
        OptionsFrom("block_based_table_factory={filter_policy=" + policy + "}")
            .table_factory;
  }

  const char* Name() const override { return "RemoteWorker"; }

#if TROMMEL_ROCKSDB_AT_LEAST(9, 1)
  rocksdb::CompactionServiceScheduleResponse Schedule(
      const rocksdb::CompactionServiceJobInfo& job,
      const std::string& input) override {
    return {"job", Run(job.db_name, input)};
  }
  JobStatus Wait(const std::string& /*job*/, std::string* result) override {
#else
  JobStatus StartV2(const rocksdb::CompactionServiceJobInfo& job,
                    const std::string& input) override {
    return Run(job.db_name, input);
  }
  JobStatus WaitForCompleteV2(const rocksdb::CompactionServiceJobInfo& /*job*/,
                              std::string* result) override {
#endif
    *result = result_;
    return JobStatus::kSuccess;
  }

  int jobs() const { return jobs_; }

  // Of all its jobs.
  std::string InfoLogs() const {
    std::ostringstream logs;
    for (int job = 0; job < jobs_; ++job) {
      logs << std::ifstream(outputs_ / (std::to_string(job) + "/LOG")).rdbuf();
    }
    return logs.str();
  }

 private:
  JobStatus Run(const std::string& path, const std::string& input) {
    result_.clear();
    const rocksdb::Status status =
        std::async(std::launch::async, [&] {
          return rocksdb::DB::OpenAndCompact(path,
                                             outputs_ / std::to_string(jobs_++),
                                             input, &result_, options_);
        }).get();
    EXPECT_TRUE(status.ok()) << status.ToString();
    return status.ok() ? JobStatus::kSuccess : JobStatus::kFailure;
  }

  const TempDir outputs_;
  rocksdb::CompactionServiceOptionsOverride options_;
  std::string result_;
  int jobs_ = 0;
};

// Has the worker build a large level 2, and a small level 1 over it.
class RemoteCompaction : public testing::Test {
 protected:
  static constexpr KeyRun kLower = {0, 30'000, 2};
  static constexpr KeyRun kUpper = {1, 3000, 20};

  void Build(const std::string& policy) {
    worker_ = std::make_shared<RemoteWorker>(policy);
    rocksdb::Options options =
        HostOptions(rocksdb::Env::Default(), policy,
                    "num_levels=3;level_compaction_dynamic_level_bytes=false");
    options.compaction_service = worker_;
    db_.Open(options);
    lower_bits_ = BitsOfNewLevel(kLower, 2);
    upper_bits_ = BitsOfNewLevel(kUpper, 1);
    EXPECT_EQ(worker_->jobs(), 2);
    ExpectAllKeys();
    const std::string logs = worker_->InfoLogs() + db_.InfoLog();
    EXPECT_EQ(CountOccurrences(logs, "[trommel]"), ShowsItsService() ? 2 : 1);
    EXPECT_EQ(CountOccurrences(logs, "as in remote compaction"), 1);
  }

  // Older releases leave it out of the options that they return.
  bool ShowsItsService() {
    return db_->GetDBOptions().compaction_service != nullptr;
  }

  void ExpectAllKeys() {
    EXPECT_EQ(FoundKeys(*db_, kLower), kLower.count);
    EXPECT_EQ(FoundKeys(*db_, kUpper), kUpper.count);
  }

  std::shared_ptr<RemoteWorker> worker_;
  Database db_;
  double lower_bits_ = 0;
  double upper_bits_ = 0;

 private:
  double BitsOfNewLevel(const KeyRun& keys, int level) {
    const uint64_t before = db_.FilterBytes();
    FlushKeys(*db_, keys);
    rocksdb::ColumnFamilyMetaData tree;
    db_->GetColumnFamilyMetaData(&tree);
    rocksdb::CompactionOptions how;
    how.compression = rocksdb::kNoCompression;
    Require(db_->CompactFiles(how, {tree.levels[0].files.at(0).name}, level));
    return 8.0 * static_cast<double>(db_.FilterBytes() - before) /
           static_cast<double>(keys.count);
  }
};

// A level a tenth the size is worth log2(10) more bits.
TEST_F(RemoteCompaction, GivesBitsByLevelUnderAnAverage) {
  Build("trommel:10");
  EXPECT_NEAR(lower_bits_, 10, 0.7);
  EXPECT_NEAR(upper_bits_ - lower_bits_, 3.3, 1);
}

TEST_F(RemoteCompaction, GivesAFixedSizeUnderFit) {
  Build("trommel:fit");
  EXPECT_NEAR(lower_bits_, 8.5, 0.7);
  EXPECT_NEAR(upper_bits_, 8.5, 0.7);
}

// The worker cannot know the bits that are wanted, so asking again is no use.
TEST_F(RemoteCompaction, LetsRewriteFiltersComeToAnEnd) {
  Build("trommel:fit");
  if (ShowsItsService()) {
    EXPECT_TRUE(RewriteFilters(&*db_, UINT64_MAX).IsNotSupported());
    return;
  }
  RewriteAllFilters(*db_);
  EXPECT_LE(worker_->jobs(), 4);
  EXPECT_EQ(ReportedField("filter_bytes").at(0), db_.FilterBytes());
  ExpectAllKeys();
}

}  // namespace
}  // namespace trommel::test
