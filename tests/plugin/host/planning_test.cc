// Reads never wait for planning, and planning stays cheap in any key order.
#include <gtest/gtest.h>
#include <rocksdb/comparator.h>
#include <rocksdb/perf_context.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <string>

#include "plugin/budget/store.h"
#include "tests/plugin/host/host.h"

namespace trommel::test {
namespace {

// Bytewise, and shows both keys of each comparison to a function.
class WatchedOrder final : public rocksdb::Comparator {
 public:
  using Watcher =
      std::function<void(const rocksdb::Slice&, const rocksdb::Slice&)>;

  explicit WatchedOrder(Watcher watcher) : watcher_(std::move(watcher)) {}

  const char* Name() const override { return "WatchedOrder"; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    watcher_(a, b);
    return a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

 private:
  const Watcher watcher_;
};

// Only a test that fails waits this long.
template <typename Result>
bool Finishes(const std::future<Result>& work) {
  return work.wait_for(std::chrono::minutes(1)) == std::future_status::ready;
}

// A database whose cache holds no filter, so that every Get loads one.
class HeldPlanning : public testing::Test {
 protected:
  static constexpr uint64_t kKeys = 200;

  void Open(const rocksdb::Comparator* order) {
    rocksdb::Options options =
        HostOptions(env_.get(), "trommel:10",
                    "block_based_table_factory={cache_index_and_filter_blocks="
                    "true;block_cache=1}");
    options.comparator = order;
    db_.Open(options);
    // Planning must find which of the two a sampled key falls in.
    FlushKeys(*db_, {0, kKeys / 2});
    FlushKeys(*db_, {kKeys, kKeys / 2});
  }

  std::future<void> StartReads() {
    for (int i = 0; i < 10; ++i) plugin::SampleMoreOften();
    return std::async(std::launch::async, [this] {
      const uint64_t refusals = CountFilterRejections([this] {
        EXPECT_EQ(FoundKeys(*db_, {0, 2 * kKeys, 1}), kKeys);
      });
      EXPECT_GT(refusals, kKeys / 2);
      EXPECT_GE(rocksdb::get_perf_context()->filter_block_read_count, kKeys);
    });
  }

  const std::unique_ptr<rocksdb::Env> env_ = NewMemoryEnv();
  Database db_;
};

TEST_F(HeldPlanning, ByItsLockLetsReadsFinish) {
  Open(rocksdb::BytewiseComparator());
  plugin::BudgetLock lock(plugin::BudgetMutex());
  const std::future<void> reads = StartReads();
  EXPECT_TRUE(Finishes(reads));
  lock.unlock();
  reads.wait();
  EXPECT_GE(ReportedField("lookups").at(0), kKeys);
}

// Odd keys are never written, so only planning can compare one in a flush.
TEST_F(HeldPlanning, ByTheComparatorLetsReadsFinish) {
  std::atomic<bool> armed{false};
  std::promise<void> entered;
  std::promise<void> released;
  const WatchedOrder order([&](const rocksdb::Slice& key,
                               const rocksdb::Slice& /*other*/) {
    if (key.empty() || key[key.size() - 1] % 2 == 0 || !armed.exchange(false))
      return;
    entered.set_value();
    released.get_future().wait();
  });
  Open(&order);
  StartReads().wait();

  armed = true;
  const auto flush = std::async(std::launch::async, [this] {
    FlushKeys(*db_, {0, 1});
  });
  EXPECT_TRUE(Finishes(entered.get_future()));
  armed = false;
  const std::future<void> reads = StartReads();
  EXPECT_TRUE(Finishes(reads));
  released.set_value();
  reads.wait();
  flush.wait();
  Require(db_->Close());
}

// RocksDB's own and the plugin's, after 64 files and after 256.
std::pair<double, double> CompareDescendingFiles(const std::string& policy) {
  std::atomic<uint64_t> comparisons{0};
  const WatchedOrder order(
      [&](const auto& /*a*/, const auto& /*b*/) { ++comparisons; });
  const std::unique_ptr<rocksdb::Env> env = NewMemoryEnv();
  rocksdb::Options options = HostOptions(env.get(), policy);
  options.PrepareForBulkLoad();
  options.comparator = &order;
  Database db;
  db.Open(options);
  uint64_t early = 0;
  for (uint64_t file = 1; file <= 256; ++file) {
    FlushKeys(*db, {1'000'000 - 10 * file, 2});
    if (file == 64) early = comparisons;
  }
  return {early, comparisons.load()};
}

// Four times the files cost 16 times as much if planning is quadratic in all,
// and 64 times if each plan is.
TEST(Planning, ComparesAboutNLogNTimesForDescendingFiles) {
  const auto [bloom_early, bloom_late] = CompareDescendingFiles(kHostBloom);
  const auto [early, late] = CompareDescendingFiles("trommel:fit");
  EXPECT_GT(early, bloom_early);
  EXPECT_LT(late - bloom_late, 10 * (early - bloom_early));
}

}  // namespace
}  // namespace trommel::test
