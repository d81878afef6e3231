// The headline is fair: equal memory, a tuned expert, and matches that hold.

#include <gtest/gtest.h>

#include "bench/db_bench/outputs.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"

namespace trommel::test {
namespace {

// Few bits per key make false positives common, and so cheap to count.
TEST(Headline, ComparesAtEqualMemoryAndAtEqualReads) {
  const nlohmann::json scene =
      JsonOf(RunBench("--headline --scene plain --keys 34000 --flushes 34 "
                      "--lookups-per-flush 100 --bits-per-key 7 --json"))
          .at("scenes")[0];
  const nlohmann::json& results = scene.at("results");
  ASSERT_EQ(results.size(), 5);
  const auto reads = [&](size_t i) {
    return Number(results[i], "reads_per_1000");
  };
  for (const nlohmann::json& result : results) {
    SCOPED_TRACE(result.at("policy"));
    // In so small a tree the upper levels are often empty, and the budget then
    // leaves unspent the 0.55 bits that the last level has saved for them.
    const double unspent = result.at("policy") == "trommel:7" ? 0.55 : 0.25;
    EXPECT_GT(Number(result, "bits_per_key"), 7 - unspent);
    EXPECT_LT(Number(result, "bits_per_key"), 7.25);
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

TEST(Headline, PrintsAndDrawsBothScenes) {
  const TempDir dir;
  const ProgramResult result = RunBench(
      "--headline --keys 4000 --flushes 9 --lookups-per-flush 10 "
      "--bits-per-key 3 --svg " +
      dir / "chart.svg");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  for (const std::string& text :
       {result.out, bench::ReadText(dir / "chart.svg")}) {
    EXPECT_TRUE(Holds(text, "even lookups of missing keys"));
    EXPECT_TRUE(Holds(text, "skewed lookups, of which 90% find their key"));
    EXPECT_TRUE(Holds(text, "builtin-ribbon-by-level"));
  }
}

}  // namespace
}  // namespace trommel::test
