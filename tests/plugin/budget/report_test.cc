// trommel::Report, against RocksDB's own figures.
#include <gtest/gtest.h>
#include <rocksdb/statistics.h>

#include <optional>
#include <string>

#include "tests/plugin/budget/test_store.h"

namespace trommel::test {
namespace {

TEST(Report, CountsAsRocksDbsTickersDoForOldAndNewFilters) {
  for (const char* policy : {"trommel:6", "trommel:fit", "trommel.bloom:8"}) {
    SCOPED_TRACE(policy);
    TestStore store("bloomfilter:8");
    store.Flush(0, 60'000);
    store.options.statistics = rocksdb::CreateDBStatistics();
    store.Reopen(policy);
    store.Flush(0, 30'000, 2);
    EXPECT_EQ(store.Field("policy"), '"' + std::string(policy) + '"');
    EXPECT_EQ(store.Number("files"), 2);
    EXPECT_EQ(store.Number("other_filters"), 1);
    EXPECT_EQ(store.Number("filter_bytes"), store.db.FilterBytes());
    EXPECT_NEAR(store.Number("bits_per_key"), store.BitsPerKey(), 0.01);

    SampleEveryLookup();
    store.Miss(0, 40'000);
    EXPECT_EQ(store.db.CountEvenKeys(10'000), 10'000);
    const auto ticker = [&](rocksdb::Tickers name) {
      return static_cast<double>(
          store.options.statistics->getTickerCount(name));
    };
    const double wasted = ticker(rocksdb::BLOOM_FILTER_FULL_POSITIVE) -
                          ticker(rocksdb::BLOOM_FILTER_FULL_TRUE_POSITIVE);
    // The standard errors are 2%, 2% and 5%.
    EXPECT_NEAR(store.Number("lookups") / 50'000, 1, 0.1);
    EXPECT_NEAR(store.Number("misses") /
                    (wasted + ticker(rocksdb::BLOOM_FILTER_USEFUL)),
                1, 0.1);
    EXPECT_NEAR(store.Number("wasted_reads") / wasted, 1, 0.25);
    EXPECT_EQ(store.Number("filter_reloads"), 0);
    EXPECT_EQ(Report().find(NumberedKey(0).substr(0, 6)), std::string::npos);
  }
}

TEST(Report, CountsFiltersThatAreLoadedAgain) {
  TestStore store("trommel:10",
                  "block_based_table_factory={cache_index_and_filter_blocks="
                  "true;block_cache=1K}");
  store.Flush(0, 10'000);
  store.Miss(0, 100);
  EXPECT_NEAR(store.Number("filter_reloads"), 100, 2);
}

TEST(Report, HasOnlyOpenDatabasesAndWritesAnyName) {
  std::optional<TestStore> store(std::in_place, "trommel:fit");
  rocksdb::ColumnFamilyHandle* family = nullptr;
  Require(store->db->CreateColumnFamily(store->options, "a\"\\\n\xff\xc3\xa9",
                                        &family));
  store->Flush(0, 10, 1, family);
  EXPECT_EQ(store->Field("name"), "\"a\\u0022\\u005c\\u000a\\u00ff\xc3\xa9\"");
  Require(store->db->DestroyColumnFamilyHandle(family));
  store.reset();
  EXPECT_EQ(Report(), R"({"databases":[],"pools":[]})");
}

TEST(Report, GoesToTheInfoLogNowAndThenApartFromErrors) {
  TestStore store("trommel:fit");
  for (int flush = 0; flush < 3; ++flush) store.Flush(flush, 100, 3);
  EXPECT_EQ(CountOf("[trommel summary]", store.db.InfoLog()), 1U);
  EXPECT_EQ(CountOf("[trommel]", store.db.InfoLog()), 0U);
}

}  // namespace
}  // namespace trommel::test
