#include <rocksdb/perf_context.h>

#include <cmath>
#include <map>
#include <random>

#include "bench/common/await_compactions.h"
#include "tests/tools/sst/fixtures.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

constexpr int kTreeEnd = 60000;

// Applies Trommel's policies as the advice says to.
void OpenUnder(Database& db, const std::string& policy,
               const std::string& table, const std::string& others) {
  rocksdb::Options options =
      TableOptions(table + "filter_policy=" + policy, others);
  if (policy.rfind("trommel", 0) == 0) Require(Configure(&options, policy));
  db.Open(options);
}

// Five sorted runs, each built at its level.
void GrowTree(Database& db, const std::string& policy,
              const std::string& others = "") {
  OpenUnder(db, policy, "block_size=256;", others);
  AddRun(db, 4, 0, kTreeEnd, 2);
  const auto add_upper_runs = [&] {
    AddRun(db, 2, 0, kTreeEnd, 16);
    for (int run = 0; run < 3; ++run) AddRun(db, 0, 2 * run, kTreeEnd, 80);
  };
  add_upper_runs();
  // A forecast is for files that were built in a tree of this shape.
  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const auto& file : files) names.push_back(file.name);
  Require(db->CompactFiles({}, names, 4));
  add_upper_runs();
}

Json AdviceFor(Database& db, std::vector<std::string> arguments = {}) {
  arguments.insert(arguments.begin(), {"advise", db.path()});
  return Report(arguments)["column_families"].at(0);
}

// Each count has a mean above 700, so 25% is over six standard deviations.
void ExpectPredictionHolds(const Json& predicted, Database& db,
                           double memory_tolerance = 0.03) {
  const double reads = predicted["wasted_reads_per_1000"].get<double>() / 1000;
  const double bytes = predicted["filter_bytes"];
  const double seen = ReadsPerMissingKey(db, kTreeEnd, std::ceil(700 / reads));
  EXPECT_GT(seen, 0.75 * reads) << predicted;
  EXPECT_LT(seen, 1.25 * reads) << predicted;
  EXPECT_NEAR(db.FilterBytes(), bytes, memory_tolerance * bytes) << predicted;
}

TEST(Advise, PredictsWhatEachPrintedPolicyGives) {
  Database db;
  GrowTree(db, "bloomfilter:7:false");
  const Json advice = AdviceFor(db, {"--memory", "20KiB"});
  const Json& today = advice["today"];
  ExpectPredictionHolds(today, db);

  const Json& alternatives = advice["alternatives"];
  ASSERT_EQ(alternatives.size(), 3U);
  for (const Json& alternative : alternatives) {
    Database advised;
    GrowTree(advised, alternative["policy"]);
    ExpectPredictionHolds(alternative, advised);
  }
  const auto ratio = [&](int alternative, const char* field) {
    return alternatives[alternative][field].get<double>() /
           today[field].get<double>();
  };
  EXPECT_EQ(alternatives[0]["goal"], "same_memory");
  EXPECT_LE(ratio(0, "filter_bytes"), 1);
  EXPECT_GT(ratio(0, "filter_bytes"), 0.99);
  EXPECT_LT(ratio(0, "wasted_reads_per_1000"), 0.2);
  EXPECT_EQ(alternatives[1]["goal"], "same_reads");
  EXPECT_NEAR(ratio(1, "wasted_reads_per_1000"), 0.98, 0.02);
  EXPECT_LT(ratio(1, "filter_bytes"), 0.6);
  EXPECT_EQ(alternatives[2]["goal"], "given_memory");
  EXPECT_NEAR(alternatives[2]["filter_bytes"], 20480 - 100, 100);
}

// Under RocksDB's own compactions, files also move down without being rebuilt.
void LoadAtRandom(Database& db, const std::string& policy) {
  constexpr int kFlushes = 31;
  OpenUnder(db, policy, "",
            "disable_auto_compactions=false;compression=kNoCompression;"
            "max_bytes_for_level_base=100000;target_file_size_base=20000;"
            "max_bytes_for_level_multiplier=5");
  for (int flush = 0; flush < kFlushes; ++flush) {
    AddRun(db, 0, 2 * flush, kTreeEnd, 2 * kFlushes);
    Require(bench::AwaitCompactions(*db));
  }
}

TEST(Advise, HoldsForATreeThatCompactionsGrew) {
  Database db;
  LoadAtRandom(db, "bloomfilter:5:false");
  const Json advice = AdviceFor(db);
  ExpectPredictionHolds(advice["today"], db);
  Database advised;
  LoadAtRandom(advised, advice["alternatives"].at(0)["policy"]);
  ExpectPredictionHolds(advice["alternatives"][0], advised, 0.25);
}

TEST(Advise, AllowsForALastLevelThatGetsNoFilter) {
  const std::string for_hits = "optimize_filters_for_hits=true";
  Database db;
  GrowTree(db, "bloomfilter:3:false", for_hits);
  const Json alternative = AdviceFor(db)["alternatives"].at(0);
  Database advised;
  GrowTree(advised, alternative["policy"], for_hits);
  ExpectPredictionHolds(alternative, advised);
}

TEST(Advise, OffersTheDefaultSizeWhereThereAreNoFilters) {
  Database db;
  db.Open(TableOptions(""));
  EXPECT_EQ(AdviceFor(db)["alternatives"], Json::array());
  db.WriteEvenKeys(5000);
  const Json advice = AdviceFor(db);
  EXPECT_EQ(advice["today"]["wasted_reads_per_1000"], 1000);
  ASSERT_EQ(advice["alternatives"].size(), 1U);
  EXPECT_EQ(advice["alternatives"][0]["policy"], "trommel:10");
  EXPECT_TRUE(
      Mentions(RunTrommel({"advise", db.path()}).out, "listeners=trommel"));
  EXPECT_TRUE(
      Mentions(AdviceFor(db, {"--memory", "10"})["notes"].at(0), "too small"));
}

TEST(Advise, CountsTheFixedCostOfATinyFilter) {
  Database db;
  db.Open(TableOptions(""));
  db.WriteEvenKeys(8);
  const Json alternative = AdviceFor(db)["alternatives"].at(0);
  Database advised;
  advised.Open(TableOptions("filter_policy=" +
                            alternative["policy"].get<std::string>()));
  advised.WriteEvenKeys(8);
  EXPECT_NEAR(alternative["filter_bytes"], advised.FilterBytes(),
              0.15 * advised.FilterBytes());
}

constexpr int kCachedKeys = 100000;

// One sorted run with partitioned filters, and a cache of one byte per key.
void LoadUnderSmallCache(Database& db, double bits) {
  rocksdb::Options options = TableOptions(
      "partition_filters=true;index_type=kTwoLevelIndexSearch;"
      "metadata_block_size=1024;cache_index_and_filter_blocks=true;"
      "filter_policy=trommel.auto:" +
      std::to_string(bits));
  auto table =
      *options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  table.block_cache = rocksdb::NewLRUCache(kCachedKeys);
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  db.Open(options);
  db.WriteEvenKeys(kCachedKeys);
}

double BlockReadsPer1000(Database& db) {
  constexpr int kLookups = 15000;
  std::mt19937 random(1);
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  std::string value;
  for (int i = -kLookups / 3; i < kLookups; ++i) {
    if (i == 0) rocksdb::get_perf_context()->Reset();
    const std::string key = NumberedKey(2 * (random() % kCachedKeys) + 1);
    EXPECT_TRUE(db->Get({}, key, &value).IsNotFound());
  }
  return 1000.0 * rocksdb::get_perf_context()->block_read_count / kLookups;
}

TEST(Advise, NamesTheSizeThatSuitsTheCache) {
  Database db;
  LoadUnderSmallCache(db, 10);
  const Json advice =
      AdviceFor(db, {"--block-cache", std::to_string(kCachedKeys)});
  const double today = BlockReadsPer1000(db);
  EXPECT_NEAR(advice["today"]["all_reads_per_1000"], today, 0.25 * today);
  EXPECT_GT(advice["today"]["filter_reads_per_1000"], 0.7 * today);

  const Json& best = advice["alternatives"].back();
  ASSERT_EQ(best["goal"], "given_cache");
  const double bits = std::stod(best["policy"].get<std::string>().substr(8));
  std::map<double, double> reads;
  for (const double factor : {0.8, 1.0, 1.25}) {
    Database resized;
    LoadUnderSmallCache(resized, factor * bits);
    reads[factor] = BlockReadsPer1000(resized);
  }
  EXPECT_LT(reads[1], reads[0.8]);
  EXPECT_LT(reads[1], reads[1.25]);
  // The best size just fills the cache, where a small error in what a block is
  // charged changes the reads a lot.
  EXPECT_GT(best["all_reads_per_1000"], 0.75 * reads[1]);
  EXPECT_LT(best["all_reads_per_1000"], 2 * reads[1]);
}

}  // namespace
}  // namespace trommel::test
