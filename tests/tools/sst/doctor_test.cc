#include <utility>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

// Expects exactly one warning, with a fix, and returns its message.
std::string OnlyWarning(const std::string& check, const std::string& path,
                        std::vector<std::string> arguments = {}) {
  arguments.insert(arguments.begin(), {"doctor", path});
  const Json findings = Report(arguments, 1)["findings"];
  EXPECT_EQ(findings.size(), 1U) << findings;
  EXPECT_EQ(findings.at(0)["check"], check);
  EXPECT_EQ(findings.at(0)["severity"], "warning");
  EXPECT_NE(findings.at(0)["fix"], "");
  return findings.at(0)["message"];
}

// Writes under `before`, and leaves the database open under `after`.
void Change(Database& db, const rocksdb::Options& before,
            const rocksdb::Options& after) {
  db.Open(before);
  db.WriteEvenKeys(1000);
  db.Open(after);
}

TEST(Doctor, HasNothingToSayOfHealthyDatabases) {
  for (const rocksdb::Options& options :
       {TableOptions(kBloom), TableOptions("filter_policy=ribbonfilter:10"),
        TableOptions("filter_policy=trommel:10"),
        TableOptions("filter_policy=trommel:fit"),
        TableOptions("filter_policy=trommel:512M"),
        TableOptions("filter_policy={id=trommel; level_bits=12:9}"),
        TableOptions(std::string(kBloom) + kSmallPartitions +
                         ";cache_index_and_filter_blocks=true",
                     "prefix_extractor=capped:4"),
        TableOptions(kBloom, "comparator=rocksdb.ReverseBytewiseComparator")}) {
    Database db;
    Change(db, options, options);
    Require(db->DeleteRange({}, db->DefaultColumnFamily(), "m", "m"));
    Require(db->Flush({}));
    const ProgramResult result =
        RunTrommel({"doctor", db.path(), "--block-cache", "8M"});
    EXPECT_EQ(result.exit_code, 0);
    EXPECT_TRUE(Mentions(result.out, "Found nothing wrong.\n"));
    EXPECT_FALSE(Mentions(result.out, "note"));
    EXPECT_EQ(result.err, "");
  }
}

TEST(Doctor, AcceptsBuiltinFiltersUnderTrommel) {
  Database db;
  Change(db, TableOptions(kBloom), TableOptions("filter_policy=trommel:10"));
  EXPECT_EQ(Report({"doctor", db.path()})["findings"], Json::array());
}

TEST(Doctor, FindsThatNoPolicyIsSet) {
  Database db;
  Change(db, TableOptions(""), TableOptions(""));
  OnlyWarning("no_policy", db.path());
}

TEST(Doctor, GivesTheShareOfKeysWithNoFilter) {
  Database db;
  db.Open(TableOptions(kBloom, "optimize_filters_for_hits=true"));
  AddRun(db, 2, 0, 1500, 2);
  AddRun(db, 0, 0, 1500, 6);
  const std::string message = OnlyWarning("unfiltered_keys", db.path());
  EXPECT_TRUE(Mentions(message, "75.0% of the keys"));
  EXPECT_TRUE(Mentions(message, "optimize_filters_for_hits"));

  Database older;
  Change(older, TableOptions(""), TableOptions(kBloom));
  EXPECT_TRUE(Mentions(OnlyWarning("unfiltered_keys", older.path()), "100%"));
}

TEST(Doctor, FindsOptionsThatLostThePolicy) {
  for (const auto& [before, after] :
       {std::pair(kBloom, ""), std::pair("filter_policy=trommel:10", ""),
        std::pair("filter_policy=trommel:10", kBloom),
        std::pair(kBloom, "filter_policy=rocksdb.BuiltinBloomFilter")}) {
    Database db;
    Change(db, TableOptions(before), TableOptions(after));
    OnlyWarning("policy_lost", db.path());
  }
}

TEST(Doctor, NamesAForeignFilter) {
  Database db;
  Change(db,
         WithEditedFilters(
             TableOptions(""), [](auto&) {}, "example.Quotient"),
         TableOptions(kBloom));
  const std::string message = OnlyWarning("foreign_name", db.path());
  EXPECT_TRUE(Mentions(message, "example.Quotient"));
  EXPECT_TRUE(Mentions(message, "The policy in the options ignores it"));
}

// The wasted reads that `inspect` reports must be those that RocksDB makes.
void ExpectReadsAsMeasured(Database& db) {
  EXPECT_NEAR(Report({"inspect", db.path()})["total"]["wasted_reads_per_1000"],
              1000 * ReadsPerMissingKey(db, 1990, 500), 20);
}

rocksdb::Options StoringUnder(const std::string& name) {
  return WithEditedFilters(
      TableOptions(""), [](auto&) {}, name);
}

TEST(Doctor, DoubtsAPolicyOfAnotherNameUntilItHasWrittenAFile) {
  Database db;
  Change(db, TableOptions(kBloom), StoringUnder("rocksdb.Renamed"));
  EXPECT_TRUE(
      Mentions(OnlyWarning("policy_renamed", db.path()), "CompatibilityName"));
  ExpectReadsAsMeasured(db);
  db.WriteEvenKeys(1000);
  EXPECT_TRUE(Mentions(OnlyWarning("foreign_name", db.path()), "1 of 2"));
  ExpectReadsAsMeasured(db);

  Database compatible;
  Change(compatible, TableOptions(kBloom),
         StoringUnder("rocksdb.BuiltinBloomFilter"));
  compatible.WriteEvenKeys(1000);
  EXPECT_TRUE(Checks({compatible.path()}, 0).empty());
  ExpectReadsAsMeasured(compatible);
}

TEST(Doctor, AcceptsFiltersUnderThePolicysOwnName) {
  const std::string name = "rocksdb.BuiltinBloomFilter.Wrapped";
  Database db;
  Change(db, StoringUnder(name), StoringUnder(name));
  EXPECT_EQ(Checks({db.path()}, 0), std::vector<std::string>{"foreign_name"});
  ExpectReadsAsMeasured(db);
  // A name that begins like RocksDB's own is no built-in policy.
  ReplaceOption(db.path(), "filter_policy", name);
  Checks({db.path()}, 0);
  ExpectReadsAsMeasured(db);
}

TEST(Doctor, KnowsWhichReleasesReadTheNamesOfEarly7) {
  Database db;
  Change(db, StoringUnder("bloomfilter"), TableOptions(kBloom));
  ExpectReadsAsMeasured(db);
  ReplaceOption(db.path(), "rocksdb_version", "9.10.0");
  EXPECT_EQ(Checks({db.path()}, 0), std::vector<std::string>{"foreign_name"});
  ReplaceOption(db.path(), "rocksdb_version", "9.11.1");
  EXPECT_TRUE(Mentions(OnlyWarning("foreign_name", db.path()), "9.11"));
}

TEST(Doctor, NamesBothPrefixExtractors) {
  Database db;
  Change(db, TableOptions(kBloom, "prefix_extractor=fixed:3"),
         TableOptions(kBloom, "prefix_extractor=fixed:5"));
  const std::string message =
      OnlyWarning("prefix_extractor_differs", db.path());
  EXPECT_TRUE(Mentions(message, "rocksdb.FixedPrefix.3"));
  EXPECT_TRUE(Mentions(message, "rocksdb.FixedPrefix.5"));
}

TEST(Doctor, FindsThatNeitherKeysNorPrefixesAreFiltered) {
  Database db;
  Change(db, TableOptions(kBloom),
         TableOptions(std::string(kBloom) + ";whole_key_filtering=false"));
  OnlyWarning("nothing_to_filter", db.path());
}

TEST(Doctor, FindsPartitioningThatIsNotInEffect) {
  Database db;
  Change(db, TableOptions(kBloom),
         TableOptions(std::string(kBloom) + kSmallPartitions));
  EXPECT_TRUE(Mentions(OnlyWarning("partitioning_not_in_effect", db.path()),
                       "one piece"));

  TempDir dir;
  Overwrite(dir / "app.ini",
            "[CFOptions \"default\"]\r\n"
            "[TableOptions/BlockBasedTable \"default\"]\r\n"
            "  filter_policy = bloomfilter:10  # the usual\r\n"
            "  partition_filters=true\r\n");
  EXPECT_TRUE(Mentions(OnlyWarning("partitioning_not_in_effect", db.path(),
                                   {"--options", dir / "app.ini"}),
                       "two-level index"));
}

TEST(Doctor, NotesThePartitionBugOfOlderReleases) {
  TempDir dir;
  WriteTable(dir / "a.sst",
             TableOptions(std::string(kBloom) + kSmallPartitions,
                          "prefix_extractor=fixed:4"),
             10);
  for (const auto& [version, notes] :
       {std::pair("9.4.0", 1U), std::pair("9.10.0", 0U)}) {
    Overwrite(dir / "OPTIONS-000001",
              std::string("[Version]\nrocksdb_version=") + version +
                  "\n[CFOptions \"\"]\nprefix_extractor=fixed:4\n"
                  "block_based_table_factory={whole_key_filtering=false;" +
                  kBloom + kSmallPartitions + "}\n");
    EXPECT_EQ(Report({"doctor", dir.path()})["findings"].size(), notes);
  }
}

TEST(Doctor, ComparesFiltersWithTheBlockCache) {
  Database db;
  const rocksdb::Options cached =
      TableOptions(std::string(kBloom) + ";cache_index_and_filter_blocks=true");
  // One filter of about 1,300 bytes.
  Change(db, cached, cached);
  EXPECT_TRUE(Mentions(
      OnlyWarning("filters_exceed_cache", db.path(), {"--block-cache", "1K"}),
      "shard"));
  Report({"doctor", db.path(), "--block-cache", "4K"}, 0);

  db.Open(TableOptions(kBloom));
  EXPECT_EQ(Report({"doctor", db.path(), "--block-cache", "1K"},
                   0)["findings"][0]["check"],
            "filters_outside_cache");
}

TEST(Doctor, DoesNotExpectPinnedFiltersToBeEvicted) {
  struct Case {
    std::string pinning;
    int level;
    bool evicted;
  };
  const std::string pin_level_zero =
      ";pin_l0_filter_and_index_blocks_in_cache=true";
  const std::string pin_whole =
      ";metadata_cache_options={unpartitioned_pinning=kAll}";
  for (const Case& test :
       std::vector<Case>{{pin_whole, 2, false},
                         {pin_whole + kSmallPartitions, 2, true},
                         {";metadata_cache_options={partition_pinning=kAll}" +
                              std::string(kSmallPartitions),
                          2, false},
                         {pin_level_zero, 0, false},
                         {pin_level_zero, 2, true}}) {
    SCOPED_TRACE(test.pinning);
    Database db;
    db.Open(TableOptions(std::string(kBloom) +
                         ";cache_index_and_filter_blocks=true" + test.pinning));
    AddRun(db, test.level, 0, 2000, 2);
    EXPECT_EQ(
        Report({"doctor", db.path(), "--block-cache", "1K"},
               test.evicted)["findings"][0]["check"],
        test.evicted ? "filters_exceed_cache" : "pinned_filters_fill_cache");
  }
}

TEST(Doctor, FindsAPolicyInTheNamedOptionsThatCannotBeCreated) {
  Database db;
  db.Open(WithEditedFilters(TableOptions(""), [](auto&) {}));
  db.WriteEvenKeys(100);
  TempDir dir;
  const auto name = [&](const std::string& policy) {
    Overwrite(dir / "app.ini",
              "[CFOptions \"default\"]\n"
              "[TableOptions/BlockBasedTable \"default\"]\nfilter_policy=" +
                  policy);
    return dir / "app.ini";
  };
  for (const char* policy :
       {"trommel:1o", "tromel:10", "{id=trommel; bits=9}", "trommel.ribon:7",
        "bloomfilter:1o", "rocksdb.Bloom:10"}) {
    EXPECT_TRUE(Mentions(
        OnlyWarning("invalid_policy", db.path(), {"--options", name(policy)}),
        policy));
  }
  for (const char* policy : {"trommel:7.5", "{id=trommel; bits_per_key=9}",
                             "ribbonfilter:10:1", "EditingPolicy"}) {
    EXPECT_EQ(
        Report({"doctor", db.path(), "--options", name(policy)})["findings"],
        Json::array());
  }
}

TEST(Doctor, NeverAdvisesAFilterUnderAnUnknownComparator) {
  for (const auto& [before, after] :
       {std::pair("", ""), std::pair(kBloom, ""), std::pair("", kBloom)}) {
    rocksdb::Options first = TableOptions(before);
    rocksdb::Options second = TableOptions(after);
    first.comparator = second.comparator = CustomComparator();
    Database db;
    Change(db, first, second);
    const Json finding =
        Report({"doctor", db.path()}, *after != 0)["findings"].at(0);
    EXPECT_EQ(finding["severity"], "note");
    EXPECT_TRUE(Mentions(finding["fix"], "Do not add filters"));
    const Json advice = Report({"advise", db.path()})["column_families"][0];
    EXPECT_EQ(advice["alternatives"], Json::array());
    EXPECT_TRUE(Mentions(advice["notes"].dump(), "Do not add filters"));
  }
}

TEST(Doctor, WarnsOfACustomComparator) {
  Database db;
  rocksdb::Options options = TableOptions(kBloom);
  options.comparator = CustomComparator();
  Change(db, options, options);
  EXPECT_TRUE(Mentions(OnlyWarning("custom_comparator", db.path()),
                       "example.Backwards"));
}

}  // namespace
}  // namespace trommel::test
