// trommel-db-bench, with the stock db_bench.

#include <gtest/gtest.h>
#include <rocksdb/version.h>

#include <filesystem>

#include "bench/db_bench/options_file.h"
#include "bench/db_bench/outputs.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"
#include "tools/common/output_file.h"

namespace trommel::test {
namespace {

namespace fs = std::filesystem;

constexpr char kStockDbBench[] = TROMMEL_STOCK_DB_BENCH_PATH;

class DbBenchCommand : public testing::Test {
 protected:
  void SetUp() override {
    if (!fs::exists(kStockDbBench)) GTEST_SKIP() << "db_bench is not installed";
  }

  ProgramResult Compare(
      const std::string& arguments, const std::string& db_bench = kStockDbBench,
      const std::string& program = TROMMEL_DB_BENCH_COMMAND_PATH) const {
    return RunWords(program, "--num=5000 --reads=100 --compression_type=none " +
                                 ("--dir " + dir_ / "work") + " --db-bench " +
                                 db_bench + " " + arguments);
  }

  std::string WriteScript(const std::string& body) const {
    std::string path = dir_ / "script";
    tools::WriteFile(path, "#!/bin/sh\n" + body + "\n");
    fs::permissions(path, fs::perms::owner_all);
    return path;
  }

  std::string KeptDatabase() const {
    return fs::directory_iterator(dir_ / "work")->path() / "db1-run1";
  }
  std::string KeptOptions() const {
    return bench::ReadLatestOptions(KeptDatabase());
  }

  TempDir dir_;
};

class DbBenchPreload : public DbBenchCommand {
 protected:
  void SetUp() override {
    DbBenchCommand::SetUp();
    if (IsSkipped()) return;
    if (TROMMEL_PLUGIN_IS_SANITIZED) {
      GTEST_SKIP() << "a sanitized plugin cannot load into a plain program";
    }
    if (!Holds(RunProgram({kStockDbBench, "--version"}).out,
               rocksdb::GetRocksVersionAsString())) {
      GTEST_SKIP() << "set TROMMEL_DB_BENCH to the db_bench of this RocksDB";
    }
  }
};

TEST_F(DbBenchPreload, EveryDefaultPolicyIsInEffectAtEqualMemory) {
  const nlohmann::json results =
      JsonOf(Compare("--json --num=20000")).at("results");
  ASSERT_EQ(results.size(), 4);
  EXPECT_EQ(results[2].at("policy"), "trommel:10");
  for (const nlohmann::json& result : results) {
    // Newer RocksDBs round a filter to the allocator's sizes.
    EXPECT_NEAR(result.at("bits_per_key").get<double>(),
                result.at("policy") == "none" ? 0 : 10, 1);
    EXPECT_EQ(result.at("benchmarks").back().at("name"), "readmissing");
  }
}

TEST_F(DbBenchPreload, LoadsTheListenerUnlessToldNotTo) {
  for (const std::string flag : {"", " --no-listener"}) {
    const ProgramResult result = Compare("--policy trommel:10 --keep" + flag);
    EXPECT_EQ(result.exit_code, 0) << result.err;
    const std::string log = bench::ReadText(KeptDatabase() + "/LOG");
    EXPECT_EQ(log.find("[trommel summary]") != std::string::npos, flag.empty());
    fs::remove_all(dir_ / "work");
  }
}

TEST_F(DbBenchPreload, ReportsTheShareOfKeysFound) {
  const nlohmann::json benchmarks =
      JsonOf(Compare("--json --policy {id=trommel;follow_lookups=false} "
                     "--threads=2 --multiread_batched --batch_size=10 "
                     "--benchmarks=filluniquerandom,flush,readrandom,"
                     "multireadrandom,readmissing"))
          .at("results")[0]
          .at("benchmarks");
  ASSERT_EQ(benchmarks.size(), 4);
  EXPECT_FALSE(benchmarks[0].contains("found_share"));
  EXPECT_EQ(benchmarks[1].at("found_share"), 1);
  EXPECT_EQ(benchmarks[2].at("found_share"), 1);
  EXPECT_EQ(benchmarks[3].at("found_share"), 0);
}

TEST_F(DbBenchPreload, FindsThePluginBesideAnInstalledCopy) {
  const fs::path prefix = dir_ / "a prefix";
  const fs::path program = prefix / "bin/trommel-db-bench";
  fs::create_directories(prefix / "bin");
  fs::create_directories(prefix / "lib");
  fs::copy_file(TROMMEL_DB_BENCH_COMMAND_PATH, program);
  const std::string policy = "--policy {id=trommel;kind=cuckoo}";
  ExpectFailure(Compare(policy, kStockDbBench, program), 2, "with --plugin");

  const fs::path plugin = TROMMEL_PLUGIN_PATH;
  fs::copy_file(plugin, prefix / "lib" / plugin.filename());
  const ProgramResult result = Compare(policy, kStockDbBench, program);
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_TRUE(Holds(result.out, "readmissing ops/s"));
}

TEST_F(DbBenchCommand, FailsIfAPolicyWasNotInEffect) {
  ExpectFailure(Compare("--no-preload --policy trommel:10"), 1,
                "trommel:10 was not in effect: db_bench dropped it");
  const std::string bloom = "--no-preload --policy builtin-bloom ";
  ExpectFailure(Compare(bloom + "--benchmarks=fillseq,readmissing"), 1,
                "no table file was written");
  ExpectFailure(Compare(bloom + "--whole_key_filtering=false"), 1,
                "no table has a filter");
}

TEST_F(DbBenchCommand, FlagsForDatabaseOptionsTakeEffect) {
  const ProgramResult result = Compare(
      "--no-preload --policy builtin-bloom --keep --block_size 1234 "
      "-write_buffer_size=123456 --partition_index_and_filters");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  for (const char* option : {" block_size=1234\n", "write_buffer_size=123456\n",
                             "partition_filters=true\n"}) {
    EXPECT_TRUE(Holds(KeptOptions(), option));
  }
}

TEST_F(DbBenchCommand, AnOptionsFileCannotReachTheUsersWal) {
  fs::create_directory(dir_ / "wal");
  tools::WriteFile(dir_ / "wal/000001.log", "mine");
  tools::WriteFile(dir_ / "options",
                   "[Version]\nrocksdb_version=7.0.3\n"
                   "options_file_version=1.1\n[DBOptions]\n  wal_dir = " +
                       dir_ / "wal" +
                       "\n[CFOptions \"default\"]\nnum_levels=5\n"
                       "compression=kNoCompression\n");
  const ProgramResult result = Compare(
      "--no-preload --policy none --keep --options_file " + dir_ / "options");
  EXPECT_EQ(result.exit_code, 0) << result.err;
  EXPECT_TRUE(Holds(KeptOptions(), "num_levels=5\n"));
  EXPECT_EQ(bench::ReadText(dir_ / "wal/000001.log"), "mine");
}

TEST_F(DbBenchCommand, PoliciesTakeTurns) {
  const std::string script =
      WriteScript(R"(echo "$*" | grep -o 'db.-run..ini' >>")" + dir_ / "turns" +
                  "\"\nexec " + kStockDbBench + R"( "$@")");
  const nlohmann::json report = JsonOf(Compare(
      "--no-preload --policy none --policy builtin-bloom --runs 2 --json",
      script));
  EXPECT_EQ(bench::ReadText(dir_ / "turns"),
            "db1-run1.ini\ndb2-run1.ini\ndb2-run2.ini\ndb1-run2.ini\n");
  EXPECT_EQ(report.at("results")[1].at("benchmarks")[0].at("samples").size(),
            2);
  EXPECT_TRUE(fs::is_empty(dir_ / "work"));
}

TEST_F(DbBenchCommand, LoadsOnceForAllRuns) {
  const std::string bloom = "--no-preload --policy builtin-bloom ";
  const nlohmann::json report =
      JsonOf(Compare(bloom + "--load=filluniquerandom,flush --runs 2 --json"));
  EXPECT_EQ(report.at("runs"), 2);
  const nlohmann::json& first = report.at("results")[0].at("benchmarks")[0];
  EXPECT_EQ(first.at("name"), "readrandom");
  EXPECT_EQ(first.at("found_share"), 1);
  ExpectFailure(Compare(bloom + "--load=fillseq"), 1,
                "no table file was written");
}

TEST_F(DbBenchCommand, NamesEachError) {
  for (const auto& [arguments, message] :
       {std::pair("--db=" + dir_ / "mine", "--db is not passed on"),
        {"-wal-dir " + dir_ / "mine", "--wal_dir is not passed on"},
        {"--bloom_bits=10", "with --policy"},
        {"--charge_table_reader", "no effect"},
        {"--policy trommel.blom:10", "blom"},
        {"--no_such_flag=1", "no_such_flag"},
        {"--num=5 readmissing", "unexpected argument 'readmissing'"}}) {
    ExpectFailure(Compare("--no-preload --policy none " + arguments), 2,
                  message);
  }
  EXPECT_FALSE(fs::exists(dir_ / "mine"));
  ExpectFailure(Compare("--policy none", dir_ / "absent"), 2, "rocksdb-tools");
  ExpectFailure(
      Compare("--policy none", WriteScript("echo db_bench version 6.29.5")), 2,
      "is of RocksDB 6.29");
}

}  // namespace
}  // namespace trommel::test
