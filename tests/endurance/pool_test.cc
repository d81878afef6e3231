// Real databases that share a pool, while they open, close, report and rewrite.
// Most telling under ThreadSanitizer.
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "tests/plugin/host/host.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

constexpr uint64_t kFileKeys = 300;
constexpr uint64_t kOpenings = 4;
constexpr uint64_t kFlushesEachOpening = 5;

// The even keys of file `number`, which overlaps all the others.
KeyRun KeysOfFile(uint64_t number) {
  return {2 * number, kFileKeys, 2 * kOpenings * kFlushesEachOpening};
}

// Calls `step` again and again on another thread, for as long as it lives.
class Repeater {
 public:
  template <typename Step>
  explicit Repeater(Step step)
      : thread_([this, step] {
          do {
            step();
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
          } while (!done_.load(std::memory_order_relaxed));
        }) {}
  ~Repeater() {
    done_ = true;
    thread_.join();
  }

 private:
  std::atomic<bool> done_{false};
  std::thread thread_;
};

void UseAndDropFamily(rocksdb::DB& db, const rocksdb::Options& options) {
  rocksdb::ColumnFamilyHandle* family = nullptr;
  Require(db.CreateColumnFamily(options, "passing", &family));
  PutKeys(db, KeysOfFile(0), family);
  Require(db.Flush({}, family));
  EXPECT_EQ(FoundKeys(db, KeysOfFile(0), family), kFileKeys);
  Require(db.DropColumnFamily(family));
  Require(db.DestroyColumnFamilyHandle(family));
}

// Returns the bytes that RewriteFilters rewrote.
uint64_t LiveOneDatabase(const std::string& policy, const std::string& text) {
  const std::unique_ptr<rocksdb::Env> env = NewMemoryEnv();
  Database db;
  db.Open(HostOptions(env.get(), "trommel.ribbon:2"));
  FlushKeys(*db, KeysOfFile(0));
  uint64_t rewritten = 0;
  for (uint64_t opening = 0; opening < kOpenings; ++opening) {
    const rocksdb::Options options = HostOptions(
        env.get(), policy,
        "disable_auto_compactions=false;level0_file_num_compaction_trigger=3;"
        "target_file_size_base=16K;max_background_jobs=4;" +
            text);
    db.Open(options);
    const auto read = [&] {
      EXPECT_EQ(FoundKeys(*db, {0, 20, KeysOfFile(0).step}), 20);
      EXPECT_EQ(FoundKeys(*db, {1, 40, 202}), 0);
    };
    const Repeater readers[] = {Repeater(read), Repeater(read)};
    const Repeater rewriter([&] {
      uint64_t bytes = 0;
      Require(RewriteFilters(&*db, 32 << 10, &bytes));
      rewritten += bytes;
    });
    UseAndDropFamily(*db, options);
    for (uint64_t i = 0; i < kFlushesEachOpening; ++i) {
      PutKeys(*db, KeysOfFile(opening * kFlushesEachOpening + i));
      Require(db->Flush({}));
    }
  }
  constexpr uint64_t kAllKeys = kOpenings * kFlushesEachOpening * kFileKeys;
  EXPECT_EQ(FoundKeys(*db, {0, kAllKeys}), kAllKeys);
  return rewritten;
}

class SharedPool : public testing::TestWithParam<const char*> {};

TEST_P(SharedPool, LosesNoKeyWhileDatabasesOpenCloseReportAndRewrite) {
  std::atomic<bool> overlapped{false};
  const Repeater reporter([&] {
    if (ReportedField("files").size() > 2) overlapped = true;
  });
  std::vector<std::future<uint64_t>> lives;
  for (const char* text :
       {"", "max_open_files=20",
        "block_based_table_factory={cache_index_and_filter_blocks=true;block_"
        "cache=64K}",
        "block_based_table_factory={cache_index_and_filter_blocks=true}"}) {
    lives.push_back(
        std::async(std::launch::async, LiveOneDatabase, GetParam(), text));
  }
  uint64_t rewritten = 0;
  for (auto& life : lives) rewritten += life.get();
  EXPECT_GT(rewritten, 0);
  EXPECT_TRUE(overlapped);
  EXPECT_EQ(Report(), R"({"databases":[],"pools":[]})");
}

INSTANTIATE_TEST_SUITE_P(Pools, SharedPool,
                         testing::Values("trommel:fit", "trommel:12K"));

}  // namespace
}  // namespace trommel::test
