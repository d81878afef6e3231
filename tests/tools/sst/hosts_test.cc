// Databases as other programs and releases leave them.
#include <leveldb/db.h>
#include <leveldb/filter_policy.h>
#include <rocksdb/utilities/backup_engine.h>

#include <filesystem>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

class RenamedComparator final : public rocksdb::Comparator {
 public:
  RenamedComparator(const char* name, int sign) : name_(name), sign_(sign) {}

  const char* Name() const override { return name_; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return sign_ * a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

 private:
  const char* name_;
  int sign_;
};

void WriteUnder(const rocksdb::Comparator& comparator, Database& db) {
  rocksdb::Options options =
      TableOptions(std::string(kBloom) + kSmallPartitions);
  options.comparator = &comparator;
  db.Open(options);
  db.WriteEvenKeys(1000);
}

// For a database that holds NumberedKey(2), among `keys` keys.
void ExpectHealthy(const std::vector<std::string>& arguments, int keys) {
  const auto report = [&](std::vector<std::string> command) {
    command.insert(command.begin() + 1, arguments.begin(), arguments.end());
    Json result = Report(command);
    EXPECT_EQ(result["warnings"], Json::array());
    EXPECT_EQ(result["coverage"]["complete"], true);
    return result;
  };
  EXPECT_EQ(report({"inspect", "--probes", "100"})["total"]["keys"], keys);
  EXPECT_EQ(report({"verify"})["files"].at(0)["unchecked"], Json::array());
  EXPECT_EQ(report({"doctor"})["findings"], Json::array());
  EXPECT_NE(report({"advise"})["column_families"][0]["alternatives"],
            Json::array());
  EXPECT_EQ(
      report({"probe", NumberedKey(2)})["keys"][0]["files"].back()["outcome"],
      "present");
}

TEST(Hosts, TheComparatorsOfMyRocksAndJavaAreKnown) {
  for (const auto& [name, sign] :
       {std::pair("RocksDB_SE_v3.10", 1), std::pair("rev:RocksDB_SE_v3.10", -1),
        std::pair("rocksdb.java.ReverseBytewiseComparator", -1)}) {
    const RenamedComparator comparator(name, sign);
    Database db;
    WriteUnder(comparator, db);
    ExpectHealthy({db.path()}, 1000);
  }
}

TEST(Hosts, AnyOtherComparatorCanBeDeclaredAndAWrongOrderIsRefused) {
  const RenamedComparator comparator("app=v2", -1);
  Database db;
  WriteUnder(comparator, db);
  ExpectHealthy({"--comparator", "other=bytewise", "--comparator",
                 "app=v2=reverse", db.path()},
                1000);
  EXPECT_TRUE(Mentions(RunTrommel({"verify", db.path()}).err,
                       "--comparator 'app=v2=bytewise'"));
  for (const char* command : {"verify", "advise"}) {
    const Json report =
        Report({command, db.path(), "--comparator", "app=v2=bytewise"}, 2);
    EXPECT_TRUE(Mentions(report["errors"][0]["message"], "not in the order"));
  }
}

TEST(Hosts, RocksDb6KeepsItsPolicyAndIsNotToldToLoadThePlugin) {
  for (const auto& [table, warnings] :
       {std::pair(kBloom, 0), std::pair("", 1)}) {
    Database db;
    db.Open(TableOptions(table));
    db.WriteEvenKeys(1000);
    ReplaceOption(db.path(), "rocksdb_version", "6.29.5");
    // RocksDB 6 records every built-in policy under one name.
    if (warnings == 0)
      ReplaceOption(db.path(), "filter_policy", "rocksdb.BuiltinBloomFilter");
    const Json findings = Report({"doctor", db.path()}, warnings)["findings"];
    EXPECT_EQ(findings.size(), static_cast<size_t>(warnings));
    EXPECT_FALSE(Mentions(findings.dump(), "trommel:"));
    const Json advice = Report({"advise", db.path()})["column_families"][0];
    EXPECT_EQ(advice["alternatives"], Json::array());
    EXPECT_TRUE(Mentions(advice["notes"].dump(), "7.0.3"));
    EXPECT_TRUE(Mentions(advice["notes"].dump(), "ribbonfilter"));
  }
}

void WriteLevelDb(const std::string& path, int keys, bool filtered = true) {
  const std::unique_ptr<const leveldb::FilterPolicy> bloom(
      leveldb::NewBloomFilterPolicy(10));
  leveldb::Options options;
  options.create_if_missing = true;
  options.filter_policy = filtered ? bloom.get() : nullptr;
  leveldb::DB* opened = nullptr;
  ASSERT_TRUE(leveldb::DB::Open(options, path, &opened).ok());
  const std::unique_ptr<leveldb::DB> db(opened);
  for (int i = 0; i < keys; ++i) {
    ASSERT_TRUE(db->Put({}, NumberedKey(2 * i), "v").ok());
  }
  db->CompactRange(nullptr, nullptr);
}

TEST(Hosts, LevelDbIsReadAndCalledByItsName) {
  TempDir dir;
  WriteLevelDb(dir.path(), 4000);
  const std::string table = FilesNamed(dir.path(), ".ldb").at(0);
  for (const std::string& path : {dir.path(), table}) {
    const Json file = Report({"inspect", path})["files"].at(0);
    EXPECT_EQ(file["keys"], 4000);
    EXPECT_NEAR(file["bits_per_key"], 10.2, 0.2);
    EXPECT_EQ(Report({"verify", path})["coverage"]["files_read"], 1);
    EXPECT_EQ(Report({"probe", path,
                      NumberedKey(2)})["keys"][0]["files"][0]["outcome"],
              "present");
  }
  for (const char* command : {"inspect", "doctor", "advise"}) {
    const ProgramResult result = RunTrommel({command, dir.path()});
    EXPECT_EQ(result.exit_code, 0);
    EXPECT_EQ(result.err, "");
    EXPECT_TRUE(Mentions(result.out, "This is a LevelDB database"));
  }
  Overwrite(table, Contents(table).replace(20, 3, "???"));
  EXPECT_TRUE(Mentions(RunTrommel({"verify", dir.path()}).err, "corrupt"));
}

TEST(Hosts, LevelDbWithoutAFilterIsToldOfItsOwn) {
  TempDir dir;
  WriteLevelDb(dir.path(), 4000, false);
  const ProgramResult result = RunTrommel({"doctor", "--json", dir.path()});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_TRUE(Mentions(result.out, "NewBloomFilterPolicy"));
}

TEST(Hosts, PebbleIsCalledByItsNameAndGetsNoneOfRocksDbsAdvice) {
  for (const auto& [table, exit_code] :
       {std::pair("format_version=2;filter_policy=bloomfilter:10", 0),
        std::pair("", 1)}) {
    Database db;
    db.Open(TableOptions(table));
    db.WriteEvenKeys(1000);
    Overwrite(FilesNamed(db.path(), "OPTIONS-").back(),
              "[Version]\n  pebble_version=0.1\n[Options]\n[Level \"0\"]\n  "
              "filter_policy=none\n");
    const std::string findings =
        Report({"doctor", db.path()}, exit_code).dump();
    EXPECT_EQ(static_cast<bool>(Mentions(findings, "bloom.FilterPolicy")),
              exit_code == 1);
    for (const std::string& text : {findings, AdviceFor(db).dump()}) {
      EXPECT_TRUE(Mentions(text, "This is a Pebble database"));
      EXPECT_FALSE(Mentions(text, "trommel:"));
      EXPECT_FALSE(Mentions(text, "format_version"));
    }
  }
}

TEST(Hosts, ATinyFamilyBesideTheStoreEarnsNoWarningAndNoTable) {
  // The store's own keys may all be in its memtable.
  for (const int keys : {5000, 0}) {
    Database db;
    db.Open(TableOptions("filter_policy=trommel:10"));
    db.WriteEvenKeys(keys);
    AddFamily(db, "offsets", TableOptions(""), 3);
    EXPECT_TRUE(Checks({db.path()}, 0).empty());
    for (const char* command : {"inspect", "advise"}) {
      const std::string text = RunTrommel({command, db.path()}).out;
      EXPECT_TRUE(Mentions(text, "too little data"));
      EXPECT_FALSE(Mentions(text, "column family \"offsets\""));
    }
    AddFamily(db, "large", TableOptions(""), 5000);
    EXPECT_EQ(Checks({db.path()}, 1), std::vector<std::string>{"no_policy"});
  }
}

TEST(Hosts, StreamProcessorsGetTheirOwnLines) {
  Database db;
  db.Open(TableOptions(""));
  db.WriteEvenKeys(1000);
  for (const auto& [directory, line] :
       {std::pair("app/0_3/rocksdb/counts",
                  "trommel.kafka.TrommelConfigSetter"),
        std::pair("app/1_0/clicks/clicks.1700000040000",
                  "trommel.kafka.TrommelConfigSetter"),
        std::pair("job_5e20_op_Sum_90be__1_2__uuid_77aa/db",
                  "trommel.flink.TrommelOptionsFactory"),
        std::pair("StateStoreId(opId=0,partId=1,name=default)-4f/workingDir-9c",
                  "trommel.spark.TrommelStateStoreProvider")}) {
    TempDir root;
    std::filesystem::create_directories(root / directory);
    std::filesystem::copy(db.path(), root / directory);
    for (const char* command : {"doctor", "advise"}) {
      const std::string text = RunTrommel({command, root.path()}).out;
      EXPECT_TRUE(Mentions(text, line));
      EXPECT_FALSE(Mentions(text, "Configure("));
      EXPECT_FALSE(Mentions(text, "CompactRange"));
    }
  }
}

TEST(Hosts, TheTablesOfAFlinkCheckpointNeedNoExtension) {
  TempDir root;
  std::filesystem::create_directories(root / "chk-7");
  std::filesystem::create_directories(root / "shared");
  Overwrite(root / "chk-7/_metadata", std::string(200, 'm'));
  Overwrite(root / "shared/0b1e77c2-short", "MANIFEST");
  WriteTable(root / "shared/5d1c0a9e-table", TableOptions(""), 1000);
  const Json report = Report({"inspect", root.path()});
  EXPECT_EQ(report["total"]["keys"], 1000);
  EXPECT_EQ(report["databases"].at(0)["host"], "flink");
  EXPECT_TRUE(Mentions(RunTrommel({"doctor", root.path()}).out,
                       "TrommelOptionsFactory"));
  EXPECT_TRUE(
      Mentions(RunTrommel({"advise", root.path()}).err, "working directory"));
  // These are the paths that Flink reports.
  for (const char* checkpoint : {"chk-7", "chk-7/_metadata"}) {
    EXPECT_EQ(Report({"inspect", root / checkpoint})["total"]["keys"], 1000);
  }
  std::filesystem::remove(root / "shared/5d1c0a9e-table");
  EXPECT_TRUE(
      Mentions(RunTrommel({"doctor", root.path()}).err, "inside _metadata"));
}

TEST(Hosts, FlinksTimersNeedNoFilterAndGetNoShareOfTheLookups) {
  Database db;
  db.Open(TableOptions(kBloom));
  db.WriteEvenKeys(5000);
  AddFamily(db, "_timer_state/event_user-timers", TableOptions(""), 5000);
  EXPECT_TRUE(Checks({db.path()}, 0).empty());
  EXPECT_NEAR(
      Report({"advise", db.path()})["total"]["today"]["wasted_reads_per_1000"],
      10, 1.5);
}

TEST(Hosts, KafkaIsKnownByItsOptionsAndItsFitFiltersTheLastLevel) {
  Database db;
  db.Open(TableOptions(kBloom,
                       "info_log_level=ERROR_LEVEL;max_write_buffer_number=3;"
                       "compaction_style=kCompactionStyleUniversal;"
                       "optimize_filters_for_hits=true"));
  db.WriteEvenKeys(5000);
  AddRun(db, 0, 0, 10000, 4);
  const Json fix = Report({"doctor", db.path()}, 1)["findings"].at(0)["fix"];
  EXPECT_TRUE(Mentions(fix, "TrommelConfigSetter"));
  const Json advice = AdviceFor(db);
  EXPECT_GT(advice["today"]["wasted_reads_per_1000"], 1000);
  EXPECT_NEAR(Goal(advice, "fit")["wasted_reads_per_1000"], 5, 1);
  // The last run's unused filter is no memory to match.
  EXPECT_NEAR(Goal(advice, "same_memory")["filter_bytes"], 2500 * 1.25, 100);
}

void BackUp(Database& db, const rocksdb::BackupEngineOptions& options) {
  rocksdb::BackupEngine* opened = nullptr;
  Require(
      rocksdb::BackupEngine::Open(options, rocksdb::Env::Default(), &opened));
  Require(
      std::unique_ptr<rocksdb::BackupEngine>(opened)->CreateNewBackup(&*db));
}

TEST(Hosts, BackupsAreReadHoweverTheyShareFiles) {
  for (const auto& [shared, by_checksum] :
       {std::pair(true, true), std::pair(true, false),
        std::pair(false, false)}) {
    TempDir dir;
    rocksdb::BackupEngineOptions options(dir.path());
    options.sync = false;
    options.share_table_files = shared;
    options.share_files_with_checksum = by_checksum;
    Database db;
    db.Open(TableOptions(kBloom));
    db.WriteEvenKeys(1000);
    BackUp(db, options);
    ExpectHealthy({dir.path()}, 1000);

    db.WriteEvenKeys(500);
    BackUp(db, options);
    const Json newest = Report({"inspect", dir.path(), "--probes", "0"});
    EXPECT_EQ(newest["total"]["keys"], 1500);
    EXPECT_TRUE(Mentions(newest["warnings"][0]["message"], "newest"));
    EXPECT_EQ(Report({"verify", dir / "private/1"})["files"].size(), 1U);
  }
}

TEST(Hosts, FilesUnderDbPathsAreFoundThroughTheLog) {
  TempDir disks;
  rocksdb::Options options = TableOptions(kBloom);
  options.db_paths = {{disks / "fast", 1}, {disks / "slow", 1 << 30}};
  Database db;
  db.Open(options);
  db.WriteEvenKeys(1000);
  rocksdb::CompactRangeOptions to_second;
  to_second.target_path_id = 1;
  Require(db->CompactRange(to_second, nullptr, nullptr));
  db.WriteEvenKeys(500);
  ASSERT_EQ(FilesNamed(disks / "slow", ".sst").size(), 1U);
  // The log words it differently once the directories exist.
  for (int opening = 0; opening < 2; ++opening) {
    db.InfoLog();
    ExpectHealthy({db.path()}, 1500);
    db.Open(options);
  }
}

TEST(Hosts, FilesUnderCfPathsAreFoundWhenTheirDirectoryIsNamed) {
  TempDir disk;
  rocksdb::Options options = TableOptions(kBloom);
  options.cf_paths = {{disk.path(), 1 << 30}};
  Database db;
  db.Open(options);
  db.WriteEvenKeys(1000);
  EXPECT_TRUE(Mentions(RunTrommel({"verify", db.path()}).err,
                       "name those directories too"));
  const Json report = Report({"verify", disk.path(), db.path()});
  EXPECT_EQ(report["files"].size(), 1U);
  EXPECT_EQ(report["warnings"], Json::array());
}

TEST(Hosts, ACopyDoesNotBorrowAMissingFileFromItsOriginal) {
  Database db;
  db.Open(TableOptions(kBloom));
  db.WriteEvenKeys(100);
  db.InfoLog();
  TempDir copy;
  std::filesystem::copy(db.path(), copy.path());
  std::filesystem::remove(FilesNamed(copy.path(), ".sst").at(0));
  EXPECT_EQ(Report({"verify", copy.path(), db.path()}, 2)["errors"].size(), 1U);
}

}  // namespace
}  // namespace trommel::test
