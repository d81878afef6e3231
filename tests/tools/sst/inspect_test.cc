#include <cmath>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

struct KindCase {
  const char* table_options;
  const char* kind;
};

// Probes through RocksDB itself give the rate to compare with.
TEST(Inspect, NamesEachKindAndFindsTheRateThatLookupsSee) {
  constexpr int kKeys = 10000;
  constexpr int kLookups = 40000;
  for (const KindCase& test : std::vector<KindCase>{
           {"filter_policy=bloomfilter:7:false", "builtin.bloom"},
           {"filter_policy=ribbonfilter:7:-1", "builtin.ribbon"},
           {"filter_policy=trommel.bloom:7", "trommel.bloom"},
           {"filter_policy=trommel.cuckoo:8.5", "trommel.cuckoo"},
           {"filter_policy=trommel.ribbon:4.5", "trommel.ribbon"}}) {
    SCOPED_TRACE(test.table_options);
    Database db;
    db.Open(TableOptions(std::string("block_size=256;") + test.table_options));
    db.WriteEvenKeys(kKeys);
    const double seen = ReadsPerMissingKey(db, 2 * kKeys, kLookups);

    const Json file =
        Report({"inspect", db.path(), "--probes", "400000"})["files"].at(0);
    EXPECT_EQ(file["kind"], test.kind);
    EXPECT_FALSE(file["parameters"].empty());
    EXPECT_EQ(file["entries"], kKeys);
    EXPECT_EQ(file["filter_bytes"], db.FilterBytes());
    const double bits = 8.0 * db.FilterBytes() / kKeys;
    EXPECT_DOUBLE_EQ(file["bits_per_key"], bits);
    // Four standard deviations of the lookups' count.
    const double tolerance = 4 * std::sqrt(seen / kLookups);
    EXPECT_NEAR(file["measured_fp_rate"], seen, tolerance);
    EXPECT_NEAR(file["expected_fp_rate"], seen, tolerance);
    EXPECT_LT(file["measured_fp_rate_low"], file["measured_fp_rate"]);
    EXPECT_GT(file["measured_fp_rate_high"], file["measured_fp_rate"]);
    EXPECT_NEAR(file["overhead"], bits / -std::log2(seen) - 1, 0.06);
  }
}

// As MyRocks stores a row: the number of its index, and then its id.
std::string RowKey(uint32_t id) {
  std::string key("\0\0\1\0", 4);
  for (int shift = 24; shift >= 0; shift -= 8) {
    key += static_cast<char>((id | 0x80000000) >> shift);
  }
  return key;
}

TEST(Inspect, FindsTheLegacyBloomRateOfTheIdsThatAreMissing) {
  constexpr uint32_t kRows = 5000;
  const auto decimal = [](uint32_t id) { return NumberedKey(id); };
  const auto with_suffix = [](uint32_t id) { return RowKey(id) + "/name"; };
  for (std::string (*key_of)(uint32_t) : {&RowKey, +decimal, +with_suffix}) {
    Database db;
    db.Open(TableOptions(std::string(kBloom) + ";format_version=4"));
    for (uint32_t row = 1; row <= kRows; ++row) {
      Require(db->Put({}, key_of(2 * row), "v"));
    }
    Require(db->Flush({}));
    const uint64_t rejected = CountFilterRejections([&] {
      std::string value;
      for (uint32_t row = 1; row < kRows; ++row) {
        EXPECT_TRUE(db->Get({}, key_of(2 * row + 1), &value).IsNotFound());
      }
    });
    const double seen = 1 - rejected / (kRows - 1.0);

    const Json report = Report({"inspect", db.path()});
    const Json& file = report["files"].at(0);
    EXPECT_EQ(file["kind"], "builtin.legacy_bloom");
    EXPECT_EQ(file["probe_keys"], "like_stored");
    EXPECT_NEAR(file["measured_fp_rate"], seen, 0.15 * seen);
    EXPECT_NEAR(report["total"]["wasted_reads_per_1000"], 1000 * seen,
                150 * seen);
  }
}

TEST(Inspect, ProbesALegacyBloomWithRandomKeysIfNoIdIsMissing) {
  Database db;
  db.Open(TableOptions(std::string(kBloom) + ";format_version=4"));
  AddRun(db, 0, 0, 5000, 1);
  const Json file = Report({"inspect", db.path()})["files"].at(0);
  EXPECT_EQ(file["probe_keys"], "random");
  const double measured = file["measured_fp_rate"];
  EXPECT_NEAR(file["expected_fp_rate"], measured, 0.15 * measured);
  EXPECT_TRUE(Mentions(RunTrommel({"inspect", db.path()}).out, "weak hash"));
}

TEST(Inspect, TellsNoFilterFromAForeignOne) {
  TempDir dir;
  WriteTable(dir / "none.sst", TableOptions(""), 100);
  WriteTable(dir / "other.sst",
             WithEditedFilters(
                 TableOptions(""), [](auto&) {}, "example.Quotient"),
             100);
  const Json files =
      Report({"inspect", dir / "none.sst", dir / "other.sst"})["files"];
  EXPECT_EQ(files[0]["kind"], "none");
  EXPECT_EQ(files[0]["entries"], 100);
  EXPECT_EQ(files[0]["filter_bytes"], 0);
  EXPECT_EQ(files[0]["measured_fp_rate"], 1);
  EXPECT_EQ(files[1]["kind"], "foreign");
  EXPECT_EQ(files[1]["foreign_name"], "example.Quotient");
  EXPECT_GE(files[1]["filter_bytes"], 100 * 40 / 8);
  EXPECT_TRUE(files[1]["measured_fp_rate"].is_null());
}

TEST(Inspect, CountsThePartitionsThatWereBuilt) {
  for (const char* layout : {";format_version=2", ";format_version=5",
                             ";index_block_restart_interval=4"}) {
    SCOPED_TRACE(layout);
    TempDir dir;
    int built = 0;
    WriteTable(
        dir / "a.sst",
        WithEditedFilters(TableOptions(std::string("checksum=kCRC32c") +
                                       kSmallPartitions + layout),
                          [&](auto& keys) { built += keys.empty() ? 0 : 1; }),
        3000);
    ASSERT_GT(built, 10);
    const Json file =
        Report({"inspect", dir / "a.sst", "--probes", "1000"})["files"][0];
    EXPECT_EQ(file["partitions"], built);
    EXPECT_LT(file["measured_fp_rate"], 0.02);
  }
}

TEST(Inspect, SaysWhetherAFilterHoldsKeysOrPrefixes) {
  TempDir dir;
  const std::string extractor =
      "rocksdb.FixedPrefix." + std::to_string(NumberedKey(0).size() - 1);
  WriteTable(dir / "a.sst",
             TableOptions(std::string(kBloom) + ";whole_key_filtering=false",
                          "prefix_extractor=" + extractor),
             1000);
  const Json file =
      Report({"inspect", dir / "a.sst", "--probes", "1000"})["files"][0];
  EXPECT_EQ(file["whole_keys"], false);
  EXPECT_EQ(file["prefix_extractor"], extractor);
  EXPECT_EQ(file["keys"], 1000);
  // Five even numbers share all but their last digit. Some versions of RocksDB
  // add two more.
  EXPECT_NEAR(file["entries"], 201, 1);
}

TEST(Inspect, GivesTheReadsThatATreeWastesAndTheLimit) {
  constexpr int kEnd = 40000;
  Database db;
  db.Open(TableOptions("filter_policy=bloomfilter:6:false"));
  AddRun(db, 3, 0, kEnd, 2);
  AddRun(db, 2, 0, kEnd, 20);
  AddRun(db, 0, 0, kEnd, 100);
  AddRun(db, 0, 2, kEnd, 100);
  const Json family = Report({"inspect", db.path(), "--probes",
                              "100000"})["databases"][0]["column_families"][0];

  ASSERT_EQ(family["levels"].size(), 3U);
  EXPECT_EQ(family["levels"][0]["file_count"], 2);
  EXPECT_EQ(family["levels"][1]["level"], 2);
  EXPECT_EQ(family["levels"][2]["entries"], 20000);
  const double seen = 1000 * ReadsPerMissingKey(db, kEnd, 20000);
  EXPECT_NEAR(family["wasted_reads_per_1000"], seen, 0.08 * seen);

  constexpr double kKeys = 22800;
  double entropy = 0;
  for (const double run : {20000, 2000, 400, 400}) {
    entropy -= run / kKeys * std::log2(run / kKeys);
  }
  EXPECT_NEAR(family["limit_per_1000"],
              1000 * std::exp2(entropy - 8 * db.FilterBytes() / kKeys), 1e-6);
}

TEST(Inspect, CountsOnlyTheRunsWhoseRangesAKeyMeets) {
  Database db;
  db.Open(TableOptions(""));
  for (int run = 0; run < 4; ++run) {
    AddRun(db, 0, run * 1000, (run + 1) * 1000, 2);
  }
  const Json family =
      Report({"inspect", db.path()})["databases"][0]["column_families"][0];
  EXPECT_NEAR(ReadsPerMissingKey(db, 4000, 500), 1, 0.02);
  EXPECT_NEAR(family["wasted_reads_per_1000"], 1000, 1e-6);
  EXPECT_NEAR(family["limit_per_1000"], 1000, 1e-6);
}

TEST(Inspect, CountsAnUnusedFilterAsNone) {
  Database db;
  db.Open(TableOptions(kBloom));
  db.WriteEvenKeys(1000);
  db.Open(TableOptions(""));
  const Json report = Report({"inspect", db.path(), "--probes", "1000"});
  EXPECT_EQ(report["files"][0]["unused"], "no filter_policy is set");
  EXPECT_EQ(
      report["databases"][0]["column_families"][0]["wasted_reads_per_1000"],
      1000);
}

TEST(Inspect, NeedsNoDataBlock) {
  Database db;
  db.Open(TableOptions(std::string(kBloom) + kSmallPartitions));
  db.WriteEvenKeys(5000);
  rocksdb::TablePropertiesCollection tables;
  Require(db->GetPropertiesOfAllTables(&tables));
  const auto& [path, properties] = *tables.begin();
  const Json before = Report({"inspect", path, "--probes", "1000"});
  Overwrite(path, Contents(path).replace(0, properties->data_size,
                                         properties->data_size, '?'));
  EXPECT_EQ(Report({"inspect", path, "--probes", "1000"}), before);
}

TEST(Inspect, ReadsFilterFilesBesideTables) {
  TempDir dir;
  WriteTable(dir / "a.sst", TableOptions(kBloom), 10);
  ASSERT_EQ(RunTrommel({"build", "--kind", "ribbon", "--fp-rate", "0.01", "-",
                        "-o", dir / "keys.trommel"},
                       "a\nb\nc\n")
                .exit_code,
            0);
  const Json files = Report({"inspect", "--probes", "1000", dir / "a.sst",
                             dir / "keys.trommel"})["files"];
  ASSERT_EQ(files.size(), 2U);
  EXPECT_EQ(files[1]["path"], dir / "keys.trommel");
  EXPECT_TRUE(
      Mentions(RunTrommel({"inspect", dir / "keys.trommel"}).out, "ribbon"));
}

}  // namespace
}  // namespace trommel::test
