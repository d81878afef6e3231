// The headline is fair: equal memory, a tuned expert, and matches that hold.

#include <gtest/gtest.h>

#include "bench/db_bench/outputs.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"

namespace trommel::test {
namespace {

TEST(Headline, ComparesAtEqualMemoryAndAtEqualReads) {
  const nlohmann::json scene =
      JsonOf(RunBench("--headline --scene plain --keys 85000 --flushes 68 "
                      "--lookups-per-flush 100 --json"))
          .at("scenes")[0];
  const nlohmann::json& results = scene.at("results");
  ASSERT_EQ(results.size(), 5);
  const auto reads = [&](size_t i) {
    return Number(results[i], "reads_per_1000");
  };
  for (const nlohmann::json& result : results) {
    SCOPED_TRACE(result.at("policy"));
    // The upper bounds are those that docs/budget.md states.
    EXPECT_NEAR(Number(result, "bits_per_key"), 10, 0.2);
    EXPECT_LE(Number(result, "highest_bits_per_key"), 10.5);
    const nlohmann::json& match = result.at("to_match_bloom");
    EXPECT_LE(Number(match, "reads_per_1000"), reads(0));
    EXPECT_GT(Number(match, "reads_per_1000"), 0.85 * reads(0));
  }
  // Only the built-in Ribbon's own overhead keeps the expert from the limit.
  EXPECT_EQ(results[2].at("policy"), "builtin-ribbon-by-level");
  EXPECT_NEAR(Number(results[2], "ratio_to_limit"), 1.3, 0.15);
  EXPECT_NEAR(
      Number(scene, "gain_from_filter") * Number(scene, "gain_from_allocation"),
      reads(0) / reads(4), 1e-9);
}

constexpr char kTinyHeadline[] =
    "--headline --keys 4000 --flushes 10 --lookups-per-flush 10 --lookups 100 "
    "--bits-per-key 3 ";

TEST(Headline, PrintsAndDrawsEachSceneAndPolicy) {
  const TempDir dir;
  const ProgramResult result =
      RunBench(kTinyHeadline + ("--svg " + dir / "chart.svg"));
  EXPECT_EQ(result.exit_code, 0) << result.err;
  for (const std::string& text :
       {result.out, bench::ReadText(dir / "chart.svg")}) {
    for (const char* part :
         {"One store, 15.6 KiB of cache", "Five stores, 1.95 KiB",
          "builtin-bloom", "ribbonfilter", "trommel:fit"}) {
      EXPECT_TRUE(Holds(text, part));
    }
  }
}

TEST(Headline, JsonHasSpeedsIfItCanAndKeepsTheComparisons) {
  const ProgramResult result = RunBench(std::string(kTinyHeadline) + "--json");
  const nlohmann::json json = JsonOf(result);
  ASSERT_EQ(json.at("headline").size(), 4);
  const bool timed = !Holds(result.err, "no direct I/O");
  for (const nlohmann::json& scene : json.at("headline")) {
    const nlohmann::json& fit = scene.at("results").at(2);
    EXPECT_GT(Number(fit, "filter_bytes"), 0);
    EXPECT_EQ(fit.contains("lookups_per_second"), timed);
    EXPECT_EQ(fit.contains("p99_micros"), timed);
  }
  EXPECT_EQ(json.at("scenes").at(1).at("scene"), "skew+found");
  EXPECT_GT(Number(json.at("scenes").at(0), "gain_from_filter"), 1);
}

}  // namespace
}  // namespace trommel::test
