// The command line of trommel-bench.

#include <gtest/gtest.h>

#include <csignal>
#include <filesystem>

#include "bench/db_bench/outputs.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"
#include "tools/common/output_file.h"

namespace trommel::test {
namespace {

constexpr char kTiny[] = " --keys 4000 --flushes 40 --lookups 100 ";

TEST(BenchCommand, PrintsTablesAndWritesAChart) {
  const TempDir dir;
  const ProgramResult result =
      RunBench("--policy none --policy trommel.ribbon:7 -v --svg " +
               dir / "chart.svg" + kTiny);
  EXPECT_EQ(result.exit_code, 0);
  for (const char* part : {"6 sorted runs", "3,200", "Wasted", "Avoided",
                           "Limit", "p99", "Load s", "Filter bytes"}) {
    EXPECT_TRUE(Holds(result.out, part));
  }
  EXPECT_TRUE(Holds(result.err, "the limit is for --bits-per-key 10"));
  const std::string chart = bench::ReadText(dir / "chart.svg");
  EXPECT_TRUE(Holds(chart, ">trommel.ribbon:7<"));
  EXPECT_TRUE(Holds(chart, "limit at 10 bits"));
}

TEST(BenchCommand, LoadsTheUsersKeys) {
  std::string lines = "\xEF\xBB\xBF";
  for (int i = 0; i < 300; ++i) lines += std::to_string(i % 200) + "\r\n";
  const nlohmann::json report = JsonOf(RunBench(
      "--keys-file - --policy trommel --flushes 9 --lookups 100 --json",
      lines));
  EXPECT_EQ(report.at("keys"), 200);
  EXPECT_EQ(report.at("results")[0].at("entries"), 200);
  ExpectFailure(RunBench("--keys-file -", "same\nsame\n"), 2, "it has 1");
  ExpectFailure(RunBench("--keys-file - --hex", "61\n6100\n"), 2,
                "leave no room");
}

TEST(BenchCommand, NamesEachError) {
  for (const auto& [arguments, message] :
       {std::pair("--policy blom:10", "--policy 'blom:10'"),
        {"--policy trommel:1o", "1o"},
        {"--bits-per-key nan", "--bits-per-key"},
        {"--shape round", "--shape"},
        {"--batch 0", "--batch: must be at least 1"},
        {"--batch 8", "needs --workload multiget"},
        {"--scene cached", "--lookups does not go with --scene"},
        {"--checkpoints 3", "needs --scene"},
        {"--pressure --shape fifo", "--shape does not go with --pressure"},
        {"--cache-per-key 1", "--pressure"},
        {"--policy builtin-ribbon-by-level", "needs trommel-bench --scene"},
        {"--hex", "need --keys-file"},
        {"--options no_such=1", "no_such"},
        {"--options block_based_table_factory={filter_policy=bloomfilter:9}",
         "with --policy"},
        {"--svg /dev/null/chart.svg", "chart.svg"},
        {"--dir /dev/null/work", "/dev/null/work"}}) {
    const ProgramResult result = RunBench(std::string(kTiny) + arguments);
    ExpectFailure(result, 2, message);
    EXPECT_EQ(result.out, "");
  }
}

TEST(BenchCommand, RemovesOnlyWhatItMade) {
  const TempDir dir;
  tools::WriteFile(dir / "CURRENT", "mine");
  const auto entries = [&] {
    return std::distance(std::filesystem::directory_iterator(dir.path()), {});
  };
  const std::string arguments = "--policy none --dir " + dir.path() + kTiny;
  EXPECT_EQ(RunBench(arguments).exit_code, 0);
  EXPECT_EQ(entries(), 1);
  EXPECT_TRUE(Holds(RunBench(arguments + "--keep").err, "kept in"));
  EXPECT_EQ(entries(), 2);
  EXPECT_EQ(bench::ReadText(dir / "CURRENT"), "mine");
}

TEST(BenchCommand, CleansUpWhenTerminated) {
  const TempDir dir;
  const char* script = R"(
      "$0" --keys 1000 --policy none --lookups 1e9 --dir "$1" &
      until [ -d "$1"/*/db1 ]; do kill -0 $! || exit 1; sleep 0.01; done
      kill $!
      wait $!)";
  EXPECT_EQ(RunProgram({"sh", "-c", script, TROMMEL_BENCH_PATH, dir.path()})
                .exit_code,
            128 + SIGTERM);
  EXPECT_TRUE(std::filesystem::is_empty(dir.path()));
}

}  // namespace
}  // namespace trommel::test
