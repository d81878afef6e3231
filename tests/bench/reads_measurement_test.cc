// The figures of trommel-bench, against what theory says that they must be.

#include <gtest/gtest.h>

#include <cmath>

#include "tests/bench/command.h"

namespace trommel::test {
namespace {

using nlohmann::json;

// Of the built-in Bloom filter at 10 bits per key, by RocksDB's documentation.
constexpr double kBloomRate = 0.0097;

json Results(const std::string& arguments) {
  return JsonOf(RunBench("--json " + arguments)).at("results");
}

// 600 keys a flush, and flushes of 1, 1, 1, 4, 32 and 1 in the runs.
json SixRuns(const std::string& arguments) {
  return Results("--keys 24000 --flushes 40 " + arguments);
}

// Four standard deviations of the count, and 10% for the variation among small
// filters.
void ExpectBloomReads(const json& result, double runs) {
  const json& missing = result.at("missing");
  const double expected = Number(missing, "lookups") * runs * kBloomRate;
  EXPECT_NEAR(Number(missing, "data_reads"), expected,
              4 * std::sqrt(expected) + 0.1 * expected);
}

TEST(Reads, DefaultPoliciesGetTheSameRunsAndMemory) {
  const json report = JsonOf(RunBench("--json --keys 35900 --lookups 1000"));
  EXPECT_EQ(report.at("same_runs"), true);
  std::vector<std::string> policies;
  for (const json& result : report.at("results")) {
    policies.push_back(result.at("policy"));
    std::vector<std::pair<int, int>> runs;
    for (const json& run : result.at("runs")) {
      runs.emplace_back(run.at("level"), run.at("entries"));
    }
    const std::vector<std::pair<int, int>> six = {
        {0, 100}, {0, 100}, {0, 100}, {4, 400}, {5, 3200}, {6, 32000}};
    EXPECT_EQ(runs, six);
    EXPECT_NEAR(Number(result, "bits_per_key"), policies.size() == 1 ? 0 : 10,
                0.5)
        << policies.back();

    double entropy = 0;
    for (const auto& [level, entries] : six) {
      entropy -= entries / 35900.0 * std::log2(entries / 35900.0);
    }
    // A few misses fall outside a run's range, or between two of its files.
    EXPECT_NEAR(Number(result, "limit_per_1000"),
                1000 * std::exp2(entropy - 10), 0.002);
  }
  EXPECT_EQ(policies,
            (std::vector<std::string>{"none", "builtin-bloom", "builtin-ribbon",
                                      "trommel.bloom:10", "trommel.cuckoo:10",
                                      "trommel.ribbon:10", "trommel:10"}));
}

TEST(Reads, EachRunCostsOneReadWithoutFiltersAndItsRateWithThem) {
  const json none = SixRuns("--policy none --lookups 1000")[0];
  EXPECT_NEAR(Number(none, "reads_per_1000"), 6000, 100);
  EXPECT_EQ(Number(none, "share_avoided"), 0);

  const json bloom = SixRuns("--policy builtin-bloom --lookups 20000")[0];
  ExpectBloomReads(bloom, 6);
  EXPECT_NEAR(Number(bloom, "share_avoided"), 1 - kBloomRate, 0.002);
  EXPECT_EQ(bloom.at("missing").at("metadata_reads"), 0);
  EXPECT_LE(Number(bloom, "p50_micros"), Number(bloom, "p99_micros"));

  // A count this rare is nearly a Poisson one.
  const double reads = Number(bloom.at("missing"), "data_reads");
  const json& interval = bloom.at("reads_per_1000_interval");
  EXPECT_NEAR(interval[1].get<double>() - interval[0].get<double>(),
              2 * 1.96 * std::sqrt(reads) / 20, 0.1);
}

TEST(Reads, BuiltinRibbonIsSizedByWhatItStores) {
  const json results = Results(
      "--keys 20000 --flushes 1 --lookups 10 --bits-per-key 7 "
      "--policy builtin-ribbon --policy ribbonfilter:7:-1");
  EXPECT_NEAR(Number(results[0], "bits_per_key"), 7, 0.05);
  EXPECT_LT(Number(results[1], "bits_per_key"), 5.5);
}

TEST(Reads, PartitionReadsAreCountedApartAndTheirCacheHidesNoData) {
  const std::string partitioned = "--partitioned --lookups 3000 --policy ";
  EXPECT_NEAR(Number(SixRuns(partitioned + "none")[0], "reads_per_1000"), 6000,
              100);
  const json held = SixRuns(partitioned + "builtin-bloom")[0].at("missing");
  const json uncached =
      SixRuns(partitioned + "builtin-bloom --partition-cache 0")[0].at(
          "missing");
  EXPECT_EQ(held.at("metadata_reads"), 0);
  EXPECT_GT(Number(uncached, "metadata_reads"), 5.9 * 3000);
  EXPECT_EQ(uncached.at("data_reads"), held.at("data_reads"));
}

TEST(Reads, DirectIoCountsTheSameReads) {
  const std::string arguments =
      "--keys 9000 --flushes 9 --lookups 200 --policy none";
  const ProgramResult direct = RunBench(arguments + " --json --direct-io");
  if (Holds(direct.err, "--direct-io needs")) GTEST_SKIP() << direct.err;
  EXPECT_EQ(JsonOf(direct).at("results")[0].at("missing"),
            Results(arguments)[0].at("missing"));
}

TEST(Reads, MultiGetWastesWhatGetDoes) {
  const json result = SixRuns(
      "--policy builtin-bloom --workload multiget --batch 7 --lookups 10000")
      [0];
  EXPECT_EQ(result.at("missing").at("lookups"), 10000);
  ExpectBloomReads(result, 6);
}

TEST(Reads, HitsAreCountedApartFromMisses) {
  const json result = SixRuns(
      "--policy builtin-bloom --workload mixed --hit-share 0.25 "
      "--lookups 10000")[0];
  const json& present = result.at("present");
  // Four standard deviations.
  EXPECT_NEAR(Number(present, "lookups"), 2500, 175);
  // One read for the key, and false positives in up to five runs before it.
  EXPECT_NEAR(Number(present, "data_reads") / Number(present, "lookups"), 1.04,
              0.04);
  ExpectBloomReads(result, 6);
}

// A row's four columns lie in 4 files at random, so a file has the row with
// probability 1 - (3/4)^4, and the row filter must let it through.
TEST(Reads, OnlyARowAndColumnFilterSparesARowsOwnFiles) {
  const json results = Results(
      "--keys 24000 --flushes 4 --lookups 3000 --workload columns "
      "--policy builtin-bloom");
  ASSERT_EQ(results.size(), 2);
  EXPECT_EQ(results[0].at("row_filter"), true);
  EXPECT_NEAR(Number(results[0], "reads_per_1000"),
              4000 * (1 - std::pow(0.75, 4)), 100);
  EXPECT_EQ(results[1].at("row_filter"), false);
  ExpectBloomReads(results[1], 4);
}

json Grown(const std::string& arguments) {
  return Results(
      "--keys 12000 --flushes 60 --lookups 100 --policy builtin-bloom "
      "--policy builtin-bloom --shape " +
      arguments);
}

TEST(Shapes, GrowTheSameWayEveryTimeAndEndOnTheirOwnLevels) {
  for (const auto& [shape, lowest, highest] : {std::tuple("dynamic", 6, 6),
                                               {"static", 2, 3},
                                               {"universal", 6, 6},
                                               {"ascending", 6, 6},
                                               {"fifo", 0, 0}}) {
    SCOPED_TRACE(shape);
    const json results = Grown(shape);
    const json& runs = results[0].at("runs");
    EXPECT_EQ(runs, results[1].at("runs"));
    EXPECT_GE(runs.size(), 2);
    EXPECT_GE(runs.back().at("level"), lowest);
    EXPECT_LE(runs.back().at("level"), highest);
    EXPECT_EQ(results[0].at("entries") < 12000, highest == 0);
  }
}

TEST(Shapes, AscendingKeysMeetOneFileAndHaveTheLimitOfOneRun) {
  const json result = Grown("ascending")[0];
  EXPECT_NEAR(Number(result, "unfiltered_reads_per_1000"), 1000, 50);
  // One miss in 200 falls between two files.
  EXPECT_NEAR(Number(result, "limit_per_1000"), 0.995 * 1000 / 1024, 0.001);
}

TEST(Shapes, RestartsIngestionOverwritesAndDeletesGiveRightAnswers) {
  for (const std::string shape : {"fixed", "dynamic", "fifo"}) {
    const json result = Results(
        "--keys 6000 --flushes 43 --lookups 200 --policy trommel --reopens 3 "
        "--ingest-every 5 --overwrites 1 --deletes 0.5 --workload mixed "
        "--shape " +
        shape)[0];
    EXPECT_EQ(result.at("lost_keys"), 0);
    EXPECT_EQ(result.at("wrong_answers"), 0);
    // The newest run has old keys besides its 140 new ones.
    EXPECT_GT(result.at("runs")[0].at("entries"), 300) << shape;
  }
}

}  // namespace
}  // namespace trommel::test
