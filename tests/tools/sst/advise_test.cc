#include <algorithm>
#include <cmath>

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

void AddUpperRuns(Database& db) {
  AddRun(db, 2, 0, kTreeEnd, 16);
  for (int run = 0; run < 3; ++run) AddRun(db, 0, 2 * run, kTreeEnd, 80);
}

// A forecast is for files that were built in a tree of this shape.
void Regrow(Database& db) {
  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const auto& file : files) names.push_back(file.name);
  Require(db->CompactFiles({}, names, 4));
  AddUpperRuns(db);
}

// Five sorted runs, each built at its level.
void GrowTree(Database& db, const std::string& policy,
              const std::string& others = "") {
  OpenUnder(db, policy, "block_size=256;", others);
  AddRun(db, 4, 0, kTreeEnd, 2);
  AddUpperRuns(db);
  Regrow(db);
}

// Each count has a mean above 700, so 25% is over six standard deviations.
// Where one compaction rewrites every filter, a budget swings about its aim, so
// with `regrowths` the figures are means over so many further trees.
void ExpectPredictionHolds(const Json& predicted, Database& db,
                           double memory_tolerance = 0.03, int regrowths = 0) {
  const double reads = predicted["wasted_reads_per_1000"].get<double>() / 1000;
  const double bytes = predicted["filter_bytes"];
  const int trees = std::max(regrowths, 1);
  double seen = 0;
  double seen_bytes = 0;
  for (int tree = 0; tree < trees; ++tree) {
    if (regrowths > 0) Regrow(db);
    seen += ReadsPerMissingKey(db, kTreeEnd, std::ceil(700 / reads / trees)) /
            trees;
    seen_bytes += static_cast<double>(db.FilterBytes()) / trees;
  }
  EXPECT_GT(seen, 0.75 * reads) << predicted;
  EXPECT_LT(seen, 1.25 * reads) << predicted;
  EXPECT_NEAR(seen_bytes, bytes, memory_tolerance * bytes) << predicted;
}

TEST(Advise, PredictsWhatEachPrintedPolicyGives) {
  Database db;
  GrowTree(db, "bloomfilter:7:false");
  const Json advice = AdviceFor(db, {"--memory", "20KiB"});
  const Json& today = advice["today"];
  ExpectPredictionHolds(today, db);

  const Json& alternatives = advice["alternatives"];
  ASSERT_EQ(alternatives.size(), 4U);
  EXPECT_EQ(alternatives[0]["policy"], "trommel:fit");
  for (const Json& alternative : alternatives) {
    Database advised;
    GrowTree(advised, alternative["policy"]);
    ExpectPredictionHolds(alternative, advised, 0.03, 2);
  }
  const auto ratio = [&](int alternative, const char* field) {
    return alternatives[alternative][field].get<double>() /
           today[field].get<double>();
  };
  EXPECT_EQ(alternatives[1]["goal"], "same_memory");
  EXPECT_LE(ratio(1, "filter_bytes"), 1);
  EXPECT_GT(ratio(1, "filter_bytes"), 0.99);
  EXPECT_LT(ratio(1, "wasted_reads_per_1000"), 0.2);
  EXPECT_EQ(alternatives[2]["goal"], "same_reads");
  EXPECT_NEAR(ratio(2, "wasted_reads_per_1000"), 0.98, 0.02);
  EXPECT_LT(ratio(2, "filter_bytes"), 0.6);
  EXPECT_EQ(alternatives[3]["goal"], "given_memory");
  EXPECT_NEAR(alternatives[3]["filter_bytes"], 20480 - 100, 100);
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
  LoadAtRandom(advised, Goal(advice, "same_memory")["policy"]);
  ExpectPredictionHolds(Goal(advice, "same_memory"), advised, 0.25);
}

TEST(Advise, AllowsForALastLevelThatGetsNoFilter) {
  const std::string for_hits = "optimize_filters_for_hits=true";
  Database db;
  GrowTree(db, "bloomfilter:3:false", for_hits);
  const Json alternative = Goal(AdviceFor(db), "same_memory");
  Database advised;
  GrowTree(advised, alternative["policy"], for_hits);
  // These few filters stay at the most that the budget tolerates.
  ExpectPredictionHolds(alternative, advised, 0.05);
}

TEST(Advise, OffersTheDefaultSizeWhereThereAreNoFilters) {
  Database db;
  db.Open(TableOptions(""));
  EXPECT_EQ(AdviceFor(db)["alternatives"], Json::array());
  db.WriteEvenKeys(5000);
  const Json advice = AdviceFor(db);
  EXPECT_EQ(advice["today"]["wasted_reads_per_1000"], 1000);
  ASSERT_EQ(advice["alternatives"].size(), 2U);
  EXPECT_EQ(advice["alternatives"][1]["policy"], "trommel:10");
  EXPECT_TRUE(
      Mentions(RunTrommel({"advise", db.path()}).out, "listeners=trommel"));
  EXPECT_TRUE(
      Mentions(AdviceFor(db, {"--memory", "10"})["notes"].at(0), "too small"));
}

TEST(Advise, CountsTheFixedCostOfATinyFilter) {
  Database db;
  db.Open(TableOptions(""));
  db.WriteEvenKeys(8);
  const Json alternative = Goal(AdviceFor(db), "default_size");
  Database advised;
  advised.Open(TableOptions("filter_policy=" +
                            alternative["policy"].get<std::string>()));
  advised.WriteEvenKeys(8);
  EXPECT_NEAR(alternative["filter_bytes"], advised.FilterBytes(),
              0.15 * advised.FilterBytes());
}

TEST(Advise, PricesTurningOffOptimizeFiltersForHits) {
  Database db;
  GrowTree(db, "bloomfilter:10:false", "optimize_filters_for_hits=true");
  const Json advice = AdviceFor(db);
  EXPECT_GT(Goal(advice, "fit")["wasted_reads_per_1000"], 1000);
  const Json every_level = Goal(advice, "every_level");
  EXPECT_EQ(every_level["options"], "optimize_filters_for_hits=false");
  Database without;
  GrowTree(without, "bloomfilter:10:false");
  const Json expected = Goal(AdviceFor(without), "fit");
  EXPECT_EQ(every_level["filter_bytes"], expected["filter_bytes"]);
  EXPECT_LT(every_level["wasted_reads_per_1000"], 10);
}

TEST(Advise, SizesFiltersOfPrefixesByTheirPrefixes) {
  // NumberedKey ends in decimal digits, so ten keys share all but the last.
  const std::string extractor =
      "prefix_extractor=fixed:" + std::to_string(NumberedKey(0).size() - 1);
  for (const std::string whole_keys :
       {"whole_key_filtering=false;", "whole_key_filtering=true;"}) {
    Database db;
    db.Open(TableOptions(whole_keys, extractor));
    AddRun(db, 0, 0, 50000, 1);
    const Json predicted = Goal(AdviceFor(db), "default_size");
    Database advised;
    advised.Open(
        TableOptions(whole_keys + "filter_policy=trommel:10", extractor));
    AddRun(advised, 0, 0, 50000, 1);
    EXPECT_NEAR(predicted["filter_bytes"], advised.FilterBytes(),
                0.03 * advised.FilterBytes());
    EXPECT_NEAR(predicted["bits_per_key"], 10, 0.1);
  }
}

TEST(Advise, SpendsTheMemoryOnlyOnKeysThatCanHaveFilters) {
  Database db;
  db.Open(TableOptions(kBloom, "optimize_filters_for_hits=true"));
  AddRun(db, 2, 0, 80000, 2);
  AddRun(db, 0, 0, 80000, 40);
  AddFamily(db, "small", TableOptions(kBloom), 4000);
  const Json advice = Report({"advise", db.path(), "--memory", "10000"});
  EXPECT_NEAR(Goal(advice["total"], "given_memory")["filter_bytes"], 9950, 50);
  // That is over 13 bits for each of the 6,000 keys above the last level.
  EXPECT_LT(Goal(advice["column_families"][1],
                 "given_memory")["wasted_reads_per_1000"],
            1);
}

TEST(Advise, FreesTheFilterThatALastLevelKeptFromAFlush) {
  Database db;
  db.Open(TableOptions(kBloom, "optimize_filters_for_hits=true"));
  db.WriteEvenKeys(40000);
  ASSERT_GT(db.FilterBytes(), 50000U);
  EXPECT_TRUE(Mentions(AdviceFor(db, {"--memory", "10000"})["notes"].dump(),
                       "buys nothing"));
  AddFamily(db, "small", TableOptions(kBloom), 4000);
  const Json total =
      Report({"advise", db.path(), "--memory", "10000"})["total"];
  EXPECT_NEAR(Goal(total, "given_memory")["filter_bytes"], 9950, 50);
  // One sorted run needs 7.8 bits per key to waste 5 reads in 1,000.
  EXPECT_NEAR(Goal(total, "fit")["filter_bytes"], 4000 * 7.8 / 8, 100);
}

TEST(Advise, KeepsASplitThatWasMadeByHandAndSaysWhatTheTotalAssumes) {
  Database db;
  db.Open(TableOptions("filter_policy=bloomfilter:4"));
  db.WriteEvenKeys(5000);
  AddFamily(db, "hot", TableOptions("filter_policy=bloomfilter:14"), 5000);
  const Json advice = Report({"advise", db.path(), "--memory", "10000"});
  EXPECT_NEAR(
      Goal(advice["column_families"][0], "given_memory")["bits_per_key"], 3,
      0.1);
  EXPECT_NEAR(
      Goal(advice["column_families"][1], "given_memory")["bits_per_key"], 13,
      0.1);
  EXPECT_TRUE(Mentions(advice["total"]["notes"].at(0), "in proportion"));
  EXPECT_TRUE(
      Mentions(RunTrommel({"advise", db.path()}).out, "The totals assume"));
}

}  // namespace
}  // namespace trommel::test
