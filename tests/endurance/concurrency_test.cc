// Shares one policy between threads as flushes, compactions and reads do. Most
// telling under ThreadSanitizer.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "plugin/filter/builder.h"
#include "tests/support/database.h"
#include "tests/support/policy_filter.h"

namespace trommel::endurance {
namespace {

struct LiveFilter {
  std::vector<std::string> keys;
  std::string bytes;
  std::unique_ptr<rocksdb::FilterBitsReader> reader;
};

// The newest filters. Whichever thread lets go of one last destroys its reader.
class LiveFilters {
 public:
  std::vector<std::shared_ptr<LiveFilter>> AddAndList(
      std::shared_ptr<LiveFilter> filter) {
    const std::lock_guard<std::mutex> lock(mutex_);
    filters_.push_back(std::move(filter));
    std::vector<std::shared_ptr<LiveFilter>> listed(filters_.begin(),
                                                    filters_.end());
    if (filters_.size() > 5) filters_.pop_front();
    return listed;
  }

 private:
  std::mutex mutex_;
  std::deque<std::shared_ptr<LiveFilter>> filters_;
};

std::shared_ptr<LiveFilter> BuildLiveFilter(const rocksdb::FilterPolicy& policy,
                                            int number) {
  const int level = number / 4 % 4;
  auto filter = std::make_shared<LiveFilter>();
  for (int i = 0; i < 64 << (2 * level); ++i) {
    filter->keys.push_back(std::to_string(number) + "/" + std::to_string(i));
  }
  rocksdb::BlockBasedTableOptions table_options;
  table_options.optimize_filters_for_memory = true;
  table_options.detect_filter_construct_corruption = true;
  filter->bytes =
      test::BuildPolicyBlock(policy, level, filter->keys, table_options)
          .value();
  filter->reader.reset(policy.GetFilterBitsReader(filter->bytes));
  return filter;
}

int CountLostKeys(const LiveFilter& filter) {
  constexpr int kBatch = 32;
  int lost = 0;
  for (size_t first = 0; first < filter.keys.size(); first += 8 * kBatch) {
    rocksdb::Slice keys[kBatch];
    rocksdb::Slice* pointers[kBatch];
    bool answers[kBatch];
    for (int i = 0; i < kBatch; ++i) {
      keys[i] = filter.keys[first + i];
      pointers[i] = &keys[i];
    }
    filter.reader->MayMatch(kBatch, pointers, answers);
    for (int i = 0; i < kBatch; ++i) {
      if (!answers[i] || !filter.reader->MayMatch(keys[i])) ++lost;
    }
  }
  return lost;
}

class SharedPolicy : public testing::TestWithParam<const char*> {};

TEST_P(SharedPolicy, ConcurrentBuildersAndReadersLoseNoKey) {
  const auto policy = test::PolicyFrom(GetParam());

  constexpr int kThreads = 4;
  LiveFilters live;
  std::atomic<int> lost{0};
  std::vector<std::thread> threads(kThreads);
  for (int thread = 0; thread < kThreads; ++thread) {
    threads[thread] = std::thread([&, thread] {
      for (int number = thread; number < 96; number += kThreads) {
        for (const auto& filter :
             live.AddAndList(BuildLiveFilter(*policy, number))) {
          lost.fetch_add(CountLostKeys(*filter), std::memory_order_relaxed);
        }
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(lost, 0);
}

// From RocksDB 10.9, with parallel compression, one thread estimates the size
// of the filter while another adds its keys.
TEST_P(SharedPolicy, EstimatesSizeWhileAnotherThreadAddsKeys) {
  constexpr size_t kKeys = 20'000;
  const auto policy = test::PolicyFrom(GetParam());
  const rocksdb::BlockBasedTableOptions table_options;
  const std::unique_ptr<plugin::Builder> builder(
      static_cast<plugin::Builder*>(policy->GetBuilderWithContext(
          rocksdb::FilterBuildingContext(table_options))));
  std::thread adder([&] {
    for (size_t i = 0; i < kKeys; ++i) builder->AddKey(std::to_string(i));
  });
  for (size_t entries = 0; entries < kKeys; std::this_thread::yield()) {
    const size_t before =
        std::exchange(entries, builder->EstimateEntriesAdded());
    EXPECT_GE(entries, before);
    // Every policy here spends from 1 to 32 bits per key.
    EXPECT_GE(builder->CalculateSpace(entries), entries / 8);
    EXPECT_LE(builder->CalculateSpace(entries), entries * 4);
  }
  adder.join();
}

// As DB::SetOptions does for "table_factory.filter_policy.bits_per_key".
TEST_P(SharedPolicy, ChangesInPlaceUnderItsBuildersAndReaders) {
  const auto policy = test::PolicyFrom(GetParam());
  std::atomic<bool> done{false};
  std::thread changer([&] {
    for (int i = 0; !done && i < 2000; ++i) {
      const std::string bits = std::to_string(8 + i % 5);
      test::Require(const_cast<rocksdb::FilterPolicy&>(*policy).ConfigureOption(
          {}, "bits_per_key", bits));
      EXPECT_NE(policy->ToString({}).find(":" + bits), std::string::npos);
      std::this_thread::yield();
    }
  });
  for (int number = 0; number < 32; ++number) {
    EXPECT_EQ(CountLostKeys(*BuildLiveFilter(*policy, number)), 0);
  }
  done = true;
  changer.join();
}

INSTANTIATE_TEST_SUITE_P(Policies, SharedPolicy,
                         testing::Values("trommel:10", "trommel.bloom:10",
                                         "trommel.ribbon:7",
                                         "trommel.cuckoo:12.6",
                                         "id=trommel.cuckoo:12;semi_sort=true",
                                         "id=trommel;fp_rate=0.01"));

}  // namespace
}  // namespace trommel::endurance
