// The benchmark under memory pressure, at the two ends of its curves.

#include <gtest/gtest.h>

#include "bench/db_bench/outputs.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"

namespace trommel::test {
namespace {

TEST(Pressure, FiltersAreReadOnlyIfTheCacheCannotHoldThem) {
  const TempDir dir;
  const ProgramResult result = RunBench(
      "--pressure --keys 40000 --flushes 1 --value-size 400 --lookups 500 "
      "--cache-per-key 0.01,10 --policy builtin-bloom --json --svg " +
      dir / "chart.svg");
  if (Holds(result.err, "--direct-io needs")) GTEST_SKIP() << result.err;
  const nlohmann::json points = JsonOf(result).at("results")[0].at("points");
  ASSERT_EQ(points.size(), 4);
  const auto reads = [&](size_t i) {
    return Number(points[i], "block_reads_per_1000");
  };
  // Every lookup reads a partition of the filter.
  EXPECT_NEAR(reads(0), 1020, 40);
  // 1% are false positives, which read a data block and perhaps an index.
  EXPECT_LT(reads(1), 50);
  // Half the lookups also read a partition of the index, and a data block.
  EXPECT_EQ(points[2].at("hit_share"), 0.5);
  EXPECT_NEAR(reads(2), 2000, 200);
  EXPECT_NEAR(reads(3), 550, 120);

  const std::string chart = bench::ReadText(dir / "chart.svg");
  EXPECT_TRUE(Holds(chart, "Block reads when no key exists"));
  EXPECT_TRUE(Holds(chart, "Speed when 50% of the keys exist"));
}

}  // namespace
}  // namespace trommel::test
