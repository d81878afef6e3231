#include <cmath>

#include "bench/common/await_compactions.h"
#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

constexpr int kTreeEnd = 60000;

// Five sorted runs, each built at its level.
void GrowTree(Database& db, const std::string& policy,
              const std::string& others = "") {
  db.Open(TableOptions("block_size=256;filter_policy=" + policy, others));
  AddRun(db, 4, 0, kTreeEnd, 2);
  AddRun(db, 2, 0, kTreeEnd, 16);
  for (int run = 0; run < 3; ++run) AddRun(db, 0, 2 * run, kTreeEnd, 80);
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
  EXPECT_NEAR(ReadsPerMissingKey(db, kTreeEnd, std::ceil(700 / reads)), reads,
              0.25 * reads)
      << predicted;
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
  EXPECT_NEAR(ratio(0, "filter_bytes"), 0.995, 0.005);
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
  db.Open(TableOptions(
      "filter_policy=" + policy,
      "disable_auto_compactions=false;compression=kNoCompression;"
      "max_bytes_for_level_base=100000;target_file_size_base=20000;"
      "max_bytes_for_level_multiplier=5"));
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
  EXPECT_EQ(advice["alternatives"][0]["policy"], "trommel.auto:10");
  EXPECT_TRUE(Mentions(RunTrommel({"advise", db.path()}).out, "compaction"));
  EXPECT_TRUE(
      Mentions(AdviceFor(db, {"--memory", "10"})["notes"].at(0), "too small"));
}

}  // namespace
}  // namespace trommel::test
