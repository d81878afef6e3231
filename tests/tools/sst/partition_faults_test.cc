// RocksDB's own reads say how many keys each fault loses.
#include <utility>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

std::string PrefixOnlyPartitions(const std::string& policy) {
  return "filter_policy=" + policy +
         ";partition_filters=true;index_type=kTwoLevelIndexSearch;"
         "metadata_block_size=64;block_size=128;whole_key_filtering=false" +
         (TROMMEL_ROCKSDB_AT_LEAST(9, 6) ? ";decouple_partitioned_filters=false"
                                         : "");
}

std::string SeverityOf(const std::string& check, const std::string& path) {
  const Json findings =
      Json::parse(RunTrommel({"doctor", "--json", path}).out)["findings"];
  for (const Json& finding : findings) {
    if (finding["check"] == check) return finding["severity"];
  }
  return "none";
}

rocksdb::Options UpToColon(const std::string& policy) {
  return TableOptions(PrefixOnlyPartitions(policy),
                      "prefix_extractor=trommel.delimiter:0x3a");
}

// A long stretch of keys without a prefix lies between keys that have one.
std::vector<std::string> WriteMixedKeys(Database& db) {
  std::vector<std::string> keys;
  for (int i = 1000; i < 1500; ++i) {
    for (const std::string& key :
         {"a" + std::to_string(i) + ":", "m" + std::to_string(i),
          "z" + std::to_string(i) + ":"}) {
      Require(db->Put({}, keys.emplace_back(key), "v"));
    }
  }
  Require(db->Flush({}));
  return keys;
}

int MissedByMultiGet(Database& db, const std::vector<std::string>& keys) {
  int missed = 0;
  for (const rocksdb::Slice key : keys) {
    rocksdb::PinnableSlice value;
    rocksdb::Status status;
    db->MultiGet({}, db->DefaultColumnFamily(), 1, &key, &value, &status);
    missed += status.IsNotFound() ? 1 : 0;
  }
  return missed;
}

TEST(PartitionFaults, VerifyCountsTheKeysThatMultiGetMisses) {
  Database db;
  const rocksdb::Options bloom = UpToColon("bloomfilter:10:false");
  // Older releases write five bytes for no keys, and Debian's builds of them
  // abort in a MultiGet that meets zero.
  constexpr bool kHasTheFault = TROMMEL_ROCKSDB_AT_LEAST(11, 0);
  db.Open(kHasTheFault ? bloom : WithEditedFilters(bloom, [](auto&) {}));
  const std::vector<std::string> keys = WriteMixedKeys(db);
  const Json file = Report({"verify", db.path()}, 1)["files"][0];
  if (kHasTheFault) {
    EXPECT_EQ(file["lost"], MissedByMultiGet(db, keys));
  }
  EXPECT_GT(file["lost"], 300);
  EXPECT_LE(file["lost"], 500);
  EXPECT_TRUE(Mentions(file["causes"].dump(), "MultiGet"));
  EXPECT_EQ(SeverityOf("multi_get_bug", db.path()), "warning");
}

TEST(PartitionFaults, TrommelWritesNoPartitionThatMultiGetRejects) {
  Database db;
  db.Open(UpToColon("trommel:10"));
  EXPECT_EQ(MissedByMultiGet(db, WriteMixedKeys(db)), 0);
  EXPECT_EQ(SeverityOf("multi_get_bug", db.path()), "none");
}

// Builds prefix filters as releases before 9.5 do: no partition starts with the
// last prefix of the one before it, unless it has keys of that prefix.
rocksdb::Options WithOldPartitions(const rocksdb::Options& options) {
  if (!TROMMEL_ROCKSDB_AT_LEAST(9, 5)) {
    return WithEditedFilters(options, [](auto&) {});
  }
  return WithEditedFilters(options, [first = true](auto& keys) mutable {
    if (!std::exchange(first, false) && !keys.empty()) keys.erase(keys.begin());
  });
}

// Each prefix has one row, and the seek starts just after it.
int RowsThatSeekForPrevMisses(Database& db, bool descending) {
  constexpr int kRows = 1000;
  for (int i = 0; i < kRows; ++i) {
    Require(db->Put({}, std::to_string(10000 + i) + "-m", "v"));
  }
  Require(db->Flush({}));
  int missed = 0;
  const std::unique_ptr<rocksdb::Iterator> rows(db->NewIterator({}));
  for (int i = 0; i < kRows; ++i) {
    const std::string prefix = std::to_string(10000 + i);
    rows->SeekForPrev(prefix + (descending ? "" : "-z"));
    missed += rows->Valid() && rows->key().starts_with(prefix) ? 0 : 1;
  }
  return missed;
}

TEST(PartitionFaults, TheFileShowsWhatSeekForPrevMissesWhateverTheOptionsSay) {
  for (const bool descending : {false, true}) {
    Database db;
    db.Open(WithOldPartitions(TableOptions(
        PrefixOnlyPartitions("bloomfilter:10:false") +
            ";index_shortening=kNoShortening",
        std::string("prefix_extractor=fixed:5") +
            (descending ? ";comparator=rocksdb.ReverseBytewiseComparator"
                        : ""))));
    const int missed = RowsThatSeekForPrevMisses(db, descending);
    ASSERT_GT(missed, 0);
    const std::string options = FilesNamed(db.path(), "OPTIONS-").back();
    std::string text = Contents(options);
    Overwrite(options, text.replace(text.find("rocksdb_version="), 16,
                                    "rocksdb_version=11.8.1#"));

    const Json file = Report({"verify", db.path()}, 1)["files"][0];
    EXPECT_EQ(file["lost"], missed);
    EXPECT_TRUE(Mentions(file["causes"].dump(), "SeekForPrev"));
    EXPECT_EQ(SeverityOf("seek_for_prev_bug", db.path()), "warning");
  }
}

// The partitions end between the prefixes, in shortened keys, or inside them.
TEST(PartitionFaults, PartitionsInWhichSeekForPrevMissesNothingPass) {
  for (const char* extractor :
       {"prefix_extractor=fixed:5", "prefix_extractor=fixed:2"}) {
    Database db;
    db.Open(
        TableOptions(PrefixOnlyPartitions("bloomfilter:2:false"), extractor));
    EXPECT_EQ(RowsThatSeekForPrevMisses(db, false), 0);
    EXPECT_EQ(Report({"verify", db.path()})["files"][0]["lost"], 0);
    EXPECT_NE(SeverityOf("seek_for_prev_bug", db.path()), "warning");
  }
}

}  // namespace
}  // namespace trommel::test
