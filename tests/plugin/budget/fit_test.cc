// trommel:fit and caps, in real databases.
#include <gtest/gtest.h>
#include <rocksdb/cache.h>

#include <memory>
#include <string>

#include "tests/plugin/budget/test_store.h"

namespace trommel::test {
namespace {

constexpr char kCached[] =
    "block_based_table_factory={cache_index_and_filter_blocks=true;";

const rocksdb::BlockBasedTableOptions& TableOf(
    const rocksdb::Options& options) {
  return *options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
}

bool Partitions(const std::string& policy, const std::string& option_string) {
  rocksdb::Options options = OptionsFrom(option_string);
  Require(Configure(&options, policy));
  return TableOf(options).partition_filters;
}

TEST(Fit, PartitionsCachedFiltersWhereThatIsSafe) {
  const std::string cached = kCached;
  EXPECT_TRUE(Partitions("trommel:fit", cached + "}"));
  EXPECT_TRUE(Partitions("trommel:1G", cached + "}"));
  EXPECT_FALSE(Partitions("trommel:10", cached + "}"));
  EXPECT_FALSE(Partitions("trommel:fit", ""));
  EXPECT_FALSE(Partitions("trommel:fit", cached + "index_type=kHashSearch}"));
  EXPECT_EQ(Partitions("trommel:fit", cached + "whole_key_filtering=false}"),
            TROMMEL_ROCKSDB_AT_LEAST(9, 5));
}

TEST(Fit, SaysOnceThatAWholeFilterOutgrowsAShard) {
  for (const char* policy : {"trommel:10", "trommel:fit"}) {
    TestStore store(policy, std::string(kCached) +
                                "index_type=kBinarySearchWithFirstKey;block_"
                                "cache={capacity=1M;num_shard_bits=7}}");
    store.Flush(0, 1000);
    EXPECT_EQ(CountOf("larger than a shard", store.db.InfoLog()), 0U);
    store.Flush(1000, 12'000);
    store.Flush(13'000, 12'000);
    EXPECT_EQ(CountOf("larger than a shard", store.db.InfoLog()), 1U);
  }
}

TEST(Fit, BuildsFiltersOfAFixedSizeWithoutTheListenerAndSaysWhy) {
  Database db;
  db.Open(
      OptionsFrom("block_based_table_factory={filter_policy=trommel:fit;"
                  "optimize_filters_for_memory=false}"));
  db.WriteEvenKeys(8000);
  db.WriteEvenKeys(8000);
  EXPECT_EQ(db.FilterBytes(), 2 * 8500U);
  EXPECT_EQ(db.CountEvenKeys(8000), 8000);
  EXPECT_EQ(CountOf("no listener", db.InfoLog()), 1U);
}

TEST(Fit, TakesBitsFromDatabasesThatAreUnreadOrAlwaysFindTheirKey) {
  TestStore missed("trommel:fit");
  TestStore unread("trommel:fit");
  TestStore found("trommel:fit");
  // One policy object may serve several databases.
  unread.db.Open(missed.options);
  for (TestStore* store : {&missed, &unread, &found}) {
    EXPECT_NEAR(store->Flush(0, 20'000), 8.2, 0.5);
  }
  SampleEveryLookup();
  missed.Miss(0, 5000);
  EXPECT_EQ(found.db.CountEvenKeys(5000), 5000);
  for (TestStore* store : {&missed, &unread, &found}) store->db.Compact();
  // Half of the lookups miss, so 1% of those may pass.
  EXPECT_NEAR(missed.BitsPerKey(), 6.9, 0.4);
  EXPECT_NEAR(unread.BitsPerKey(), 4, 0.05);
  EXPECT_NEAR(found.BitsPerKey(), 4, 0.05);
}

TEST(Fit, FollowsTheCapacityOfEachCache) {
  TestStore small(
      "trommel:fit",
      std::string(kCached) + "block_cache={capacity=1M;num_shard_bits=0}}");
  TestStore large(
      "trommel:fit",
      std::string(kCached) + "block_cache={capacity=1M;num_shard_bits=0}}");
  for (TestStore* store : {&small, &large}) store->Flush(0, 40'000);
  EXPECT_EQ(Reported("\"pools\"", "limit"), "\"rate\"");
  TableOf(small.options).block_cache->SetCapacity(20'000);
  for (TestStore* store : {&small, &large}) store->Rewrite();
  EXPECT_NEAR(small.db.FilterBytes(), 15'000, 4000);
  EXPECT_NEAR(large.BitsPerKey(), 8.3, 0.5);
  EXPECT_EQ(Reported("\"pools\"", "limit"), "\"cache\"");
}

TEST(Cap, HoldsWhenNoFileIsEverRewrittenAndSaysSoOnce) {
  TestStore store("trommel:32K");
  for (int flush = 0; flush < 24; ++flush) store.Flush(6000 * flush, 6000);
  EXPECT_NEAR(store.db.FilterBytes(), 32 * 1024, 0.05 * 32 * 1024);
  EXPECT_EQ(CountOf("fill their cap", store.db.InfoLog()), 1U);
  EXPECT_EQ(Reported("\"pools\"", "limit"), "\"cap\"");
  EXPECT_EQ(store.db.CountEvenKeys(144'000), 144'000);
}

TEST(Cap, CountsADatabaseThatHasNotWrittenSinceItWasOpened) {
  TestStore idle("trommel:32K");
  idle.Flush(0, 24'000);
  idle.Reopen("trommel:32K");
  TestStore busy("{id=trommel:fit; memory=32768}");
  TestStore other_size("trommel:33K");
  EXPECT_NEAR(busy.Flush(0, 24'000), 2.8, 0.3);
  EXPECT_LE(idle.db.FilterBytes() + busy.db.FilterBytes(), 1.05 * 32 * 1024);
  EXPECT_NEAR(other_size.Flush(0, 24'000), 8.5, 0.1);
}

TEST(Cap, StillGivesFlushesFiltersBesideLargerOnesFromBefore) {
  TestStore store("bloomfilter:20");
  store.Flush(0, 64'000);
  store.Reopen("trommel:32K");
  EXPECT_GT(store.Flush(0, 500, 128), 6);
  store.Rewrite();
  EXPECT_NEAR(store.db.FilterBytes(), 28 * 1024, 3 * 1024);
}

}  // namespace
}  // namespace trommel::test
