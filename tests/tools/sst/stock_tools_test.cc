// Databases written by RocksDB's own db_bench and ldb.

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

constexpr int kStockKeys = 3000;

struct StockCase {
  const char* name;
  std::vector<std::string> flags;
  const char* kind = "builtin.bloom";
  bool partitioned = false;
  size_t families = 1;
};

void PrintTo(const StockCase& test, std::ostream* out) { *out << test.name; }

bool IsInstalled(const std::string& tool) {
  return RunProgram({"sh", "-c", "command -v " + tool}).exit_code == 0;
}

class DbBench : public ::testing::TestWithParam<StockCase> {};

TEST_P(DbBench, EveryCommandReadsItsDatabase) {
  if (!IsInstalled("db_bench")) GTEST_SKIP() << "needs db_bench";
  const StockCase& test = GetParam();
  TempDir dir;
  std::vector<std::string> command = {"db_bench",
                                      "--db=" + dir.path(),
                                      "--benchmarks=filluniquerandom,flush",
                                      "--num=" + std::to_string(kStockKeys),
                                      "--bloom_bits=10",
                                      "--write_buffer_size=200000",
                                      "--disable_auto_compactions",
                                      "--seed=1"};
  command.insert(command.end(), test.flags.begin(), test.flags.end());
  const ProgramResult written = RunProgram(command);
  ASSERT_EQ(written.exit_code, 0) << written.err;

  const Json report = Report({"inspect", dir.path(), "--probes", "20000"});
  EXPECT_EQ(report["files"].size(), FilesNamed(dir.path(), ".sst").size());
  EXPECT_EQ(report["databases"][0]["column_families"].size(), test.families);
  EXPECT_EQ(report["total"]["keys"], kStockKeys);
  EXPECT_EQ(report["total"]["kinds"][0], test.kind);
  EXPECT_NEAR(report["total"]["expected_fp_rate"], 0.009, 0.006);
  EXPECT_NEAR(report["total"]["measured_fp_rate"], 0.011, 0.008);
  EXPECT_EQ(report["files"][0]["partitions"] > 0, test.partitioned);

  const ProgramResult verified = RunTrommel({"verify", dir.path()});
  EXPECT_EQ(verified.exit_code, 0) << verified.err;
  EXPECT_TRUE(Mentions(verified.out, "3,000 keys"));
  EXPECT_FALSE(Mentions(verified.out, "not checked"));
  Report({"doctor", dir.path()}, 0);
}

INSTANTIATE_TEST_SUITE_P(
    Stock, DbBench,
    ::testing::Values(
        StockCase{"none", {"--compression_type=none"}},
        StockCase{"snappy", {"--compression_type=snappy"}},
        StockCase{"zlib", {"--compression_type=zlib"}},
        StockCase{"bzip2", {"--compression_type=bzip2", "--block_size=65536"}},
        StockCase{"lz4", {"--compression_type=lz4"}},
        StockCase{"lz4hc", {"--compression_type=lz4hc"}},
        StockCase{
            "zstd",
            {"--compression_type=zstd", "--compression_max_dict_bytes=4096"}},
        StockCase{
            "ribbon",
            {"--use_ribbon_filter", "--benchmarks=filluniquerandom,compact"},
            "builtin.ribbon"},
        StockCase{"legacy", {"--format_version=3"}, "builtin.legacy_bloom"},
        StockCase{
            "partitions",
            {"--partition_index_and_filters", "--metadata_block_size=512"},
            "builtin.bloom",
            true},
        StockCase{"prefixes", {"--prefix_size=7", "--use_hash_search"}},
        StockCase{"timestamps", {"--user_timestamp_size=8"}},
        StockCase{"blobs", {"--enable_blob_files"}},
        StockCase{"families",
                  {"--num_column_families=3"},
                  "builtin.bloom",
                  false,
                  3}));

TEST(Ldb, ItsPutsAndDeletesAreFoundAndSoIsThePolicyThatItDrops) {
  if (!IsInstalled("ldb")) GTEST_SKIP() << "needs ldb";
  TempDir dir;
  const auto ldb = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {"ldb", "--db=" + dir.path(), "--try_load_options=false"});
    const ProgramResult result = RunProgram(arguments);
    ASSERT_EQ(result.exit_code, 0) << result.err;
  };
  // Each run flushes what the one before it wrote.
  ldb({"--bloom_bits=20", "--create_if_missing", "batchput", "a", "1", "c",
       "3"});
  ldb({"--bloom_bits=20", "delete", "c"});
  ldb({"--bloom_bits=20", "put", "z", "26"});

  const Json keys = Report({"probe", dir.path(), "b", "c"})["keys"];
  EXPECT_EQ(keys[0]["files"].at(0)["outcome"], "ruled_out");
  EXPECT_EQ(keys[1]["files"].at(0)["outcome"], "deleted");
  EXPECT_EQ(keys[1]["files"].at(1)["outcome"], "present");
  Report({"verify", dir.path()}, 0);
  Report({"doctor", dir.path()}, 0);

  ldb({"put", "y", "25"});
  EXPECT_EQ(Report({"doctor", dir.path()}, 1)["findings"][0]["check"],
            "policy_lost");
}

}  // namespace
}  // namespace trommel::test
