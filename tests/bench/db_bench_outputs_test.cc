#include <gtest/gtest.h>

#include "bench/db_bench/comparison.h"
#include "bench/db_bench/options_file.h"
#include "bench/db_bench/outputs.h"

namespace trommel::bench {
namespace {

TEST(DbBenchOutputs, ThroughputsAreReadInOldAndNewFormats) {
  const std::vector<Throughput> results = ParseThroughputs(
      "Keys:       16 bytes each\n"
      "fillseq      :       2.500 micros/op 400000 ops/sec;   44.2 MB/s\n"
      "readmissing  :       1.000 micros/op 999000 ops/sec 0.1 seconds\n"
      "readmissing [AVG 2 runs] : 7 ops/sec\n"
      "readmissing  :       2.000 micros/op 500000 ops/sec 0.2 seconds\n");
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[0].benchmark, "fillseq");
  EXPECT_EQ(results[0].ops_per_second, 400000);
  EXPECT_EQ(results[2].benchmark, "readmissing #2");
  EXPECT_EQ(results[2].ops_per_second, 500000);
}

TEST(DbBenchOutputs, DeletedTablesCountForTheirPolicyButNotTheirSize) {
  const WrittenTables tables = ParseWrittenTables(R"(
{"event": "table_file_creation", "file_number": 9, "filter_size": 5, "num_entries": 4, "filter_policy": ""}
{"event": "table_file_creation", "file_number": 10, "filter_size": 70, "num_entries": 56, "filter_policy": "a"}
{"event": "flush_started", "num_entries": 1000}
{"event": "table_file_deletion", "file_number": 9})");
  EXPECT_EQ(tables.policy_names, (std::set<std::string>{"", "a"}));
  EXPECT_EQ(tables.entries, 56);
  EXPECT_EQ(tables.filter_bytes, 70);
}

TEST(DbBenchOutputs, AnOptionThatChangedIsReportedLost) {
  EXPECT_EQ(LostOptions("  a=1\n  b=2\n  filter_policy=nullptr\n",
                        "  a=1\n  b=3\n  filter_policy=trommel\n"),
            std::vector<std::string>{"b=2"});
}

TEST(DbBenchOutputs, MedianIsTheMiddleOrTheMeanOfTheMiddleTwo) {
  EXPECT_EQ(Median({90, 1, 2}), 2);
  EXPECT_EQ(Median({90, 1, 4, 2}), 3);
}

}  // namespace
}  // namespace trommel::bench
