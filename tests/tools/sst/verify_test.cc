#include <rocksdb/slice_transform.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/bytes.h"
#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

EditKeys Dropping(const std::string& key) {
  return [key](std::vector<std::string>& keys) {
    keys.erase(std::remove(keys.begin(), keys.end(), key), keys.end());
  };
}

// Leaves the key out of the `nth` partition that has it, counting from 1.
EditKeys DroppingFromNth(const std::string& key, int nth) {
  return [key, nth](std::vector<std::string>& keys) mutable {
    if (std::count(keys.begin(), keys.end(), key) > 0 && --nth == 0) {
      Dropping(key)(keys);
    }
  };
}

rocksdb::Options Partitioned(const std::string& others = "") {
  return TableOptions(std::string(kBloom) + kSmallPartitions, others);
}

// Groups of 50 keys.
std::string ShortPrefixes() {
  return "prefix_extractor=rocksdb.FixedPrefix." +
         std::to_string(NumberedKey(0).size() - 2);
}

TEST(Verify, PassesEveryKeyAndPrefixOfSoundFiles) {
  for (const char* policy :
       {"bloomfilter:10:false", "ribbonfilter:10:-1", "trommel.bloom:10",
        "trommel.cuckoo:12", "trommel.ribbon:7"}) {
    TempDir dir;
    const std::string table = std::string("filter_policy=") + policy;
    WriteTable(dir / "full.sst", TableOptions(table, ShortPrefixes()), 3000);
    WriteTable(dir / "parts.sst",
               TableOptions(table + kSmallPartitions, ShortPrefixes()), 3000);
    const Json files = Report({"verify", dir.path()})["files"];
    ASSERT_EQ(files.size(), 2U);
    for (const Json& file : files) {
      EXPECT_EQ(file["keys_checked"], 3000) << policy;
      EXPECT_EQ(file["prefixes_checked"], 60) << policy;
      EXPECT_EQ(file["unchecked"], Json::array()) << policy;
    }
  }
}

TEST(Verify, FindsALostKeyThatIsAValueADeletionOrAMergeOperand) {
  for (const char* lost : {"deleted", "merged", "value"}) {
    Database db;
    db.Open(WithEditedFilters(TableOptions("", "merge_operator=stringappend"),
                              Dropping(lost)));
    Require(db->Delete({}, "deleted"));
    Require(db->Merge({}, "merged", "operand"));
    Require(db->Put({}, "value", "v"));
    Require(db->DeleteRange({}, db->DefaultColumnFamily(), "x", "z"));
    Require(db->Flush({}));
    const Json file = Report({"verify", db.path()}, 1)["files"][0];
    EXPECT_EQ(file["keys_checked"], 3);
    EXPECT_EQ(file["lost"], 1);
    EXPECT_EQ(file["lost_examples"][0]["key"], lost);
  }
}

TEST(Verify, FindsTheSameKeysInTheWrongPartitionAsLookupsDo) {
  constexpr int kKeys = 2000;
  Database db;
  // Each partition's last key goes into the next one.
  db.Open(WithEditedFilters(Partitioned(),
                            [late = std::string()](auto& keys) mutable {
                              if (!keys.empty()) std::swap(late, keys.back());
                            }));
  db.WriteEvenKeys(kKeys);
  const int missed = kKeys - db.CountEvenKeys(kKeys);
  ASSERT_GT(missed, 10);
  EXPECT_EQ(Report({"verify", db.path()}, 1)["files"][0]["lost"], missed);
}

TEST(Verify, FindsAPrefixMissingFromThePartitionThatASeekLandsIn) {
  Database db;
  // Otherwise a partition ends at its last key, and no seek lands too early.
  const std::string coupled = TROMMEL_ROCKSDB_AT_LEAST(9, 6)
                                  ? ";decouple_partitioned_filters=false"
                                  : "";
  // With one key to a prefix, each partition ends with the next one's prefix.
  db.Open(WithEditedFilters(
      TableOptions(std::string(kBloom) + kSmallPartitions + coupled,
                   "prefix_extractor=rocksdb.FixedPrefix.5"),
      [](auto& keys) {
        if (keys.empty()) return;
        const std::string last = keys.back();
        if (std::count(keys.begin(), keys.end(), last + "-column") == 0) {
          Dropping(last)(keys);
        }
      }));
  std::set<std::string> prefixes;
  for (int i = 0; i < 2000; ++i) {
    prefixes.insert(std::to_string(10000 + i));
    Require(db->Put({}, std::to_string(10000 + i) + "-column", "v"));
  }
  Require(db->Flush({}));
  int missed = 0;
  const std::unique_ptr<rocksdb::Iterator> rows(db->NewIterator({}));
  for (const std::string& prefix : prefixes) {
    rows->Seek(prefix);
    missed += rows->Valid() ? 0 : 1;
  }
  const Json file = Report({"verify", db.path()}, missed > 0)["files"][0];
  EXPECT_EQ(file["lost"], missed);
  EXPECT_GT(missed, 0);
}

TEST(Verify, ChecksEachPartitionThatHoldsAVersionOfAKey) {
  for (const int nth : {0, 1, 2}) {
    Database db;
    db.Open(WithEditedFilters(Partitioned(), DroppingFromNth("key", nth)));
    std::vector<const rocksdb::Snapshot*> snapshots;
    for (int i = 0; i < 300; ++i) {
      Require(db->Put({}, "key", std::string(300, 'v')));
      snapshots.push_back(db->GetSnapshot());
    }
    Require(db->Flush({}));
    bool missed = false;
    for (const rocksdb::Snapshot* snapshot : snapshots) {
      rocksdb::ReadOptions read;
      read.snapshot = snapshot;
      std::string value;
      missed |= db->Get(read, "key", &value).IsNotFound();
      db->ReleaseSnapshot(snapshot);
    }
    EXPECT_TRUE(nth != 1 || missed);
    EXPECT_EQ(Report({"verify", db.path()}, missed)["files"][0]["lost"],
              missed ? 1 : 0);
  }
}

TEST(Verify, LeavesOutTimestampsAndFollowsTheComparator) {
  for (const char* comparator : {"leveldb.BytewiseComparator.u64ts",
                                 "rocksdb.ReverseBytewiseComparator"}) {
    Database db;
    const rocksdb::Options options =
        WithEditedFilters(Partitioned(std::string("comparator=") + comparator),
                          Dropping(NumberedKey(77)));
    db.Open(options);
    for (uint64_t time = 250; time < 260; ++time) {
      std::string stamp(sizeof(time), '\0');
      Store(stamp.data(), time);
      for (int i = 0; i < 500; ++i) {
        Require(options.comparator->timestamp_size() > 0
                    ? db->Put({}, db->DefaultColumnFamily(), NumberedKey(i),
                              stamp, "v")
                    : db->Put({}, NumberedKey(i), "v"));
      }
    }
    Require(db->Flush({}));
    const Json file = Report({"verify", db.path()}, 1)["files"][0];
    EXPECT_EQ(file["keys_checked"], 500) << comparator;
    for (const Json& lost : file["lost_examples"]) {
      EXPECT_EQ(lost["key"], NumberedKey(77)) << comparator;
    }
    const Json keys = Report(
        {"probe", db.path(), NumberedKey(77), NumberedKey(499)}, 1)["keys"];
    EXPECT_EQ(keys[0]["files"].at(0)["outcome"], "lost") << comparator;
    EXPECT_EQ(keys[1]["files"].at(0)["outcome"], "present") << comparator;
  }
}

TEST(Verify, ChecksTheChecksumsOfDataBlocksWithOrWithoutAFilter) {
  for (const char* table : {kBloom, ""}) {
    TempDir dir;
    WriteTable(dir / "a.sst", TableOptions(table), 3000);
    Overwrite(dir / "a.sst", Contents(dir / "a.sst").replace(5000, 3, "???"));
    EXPECT_TRUE(
        Mentions(Report({"verify", dir / "a.sst"}, 2)["errors"][0]["message"],
                 "checksum"));
  }
}

class FirstByte final : public rocksdb::SliceTransform {
 public:
  const char* Name() const override { return "example.FirstByte"; }
  rocksdb::Slice Transform(const rocksdb::Slice& key) const override {
    return {key.data(), 1};
  }
  bool InDomain(const rocksdb::Slice& key) const override {
    return !key.empty();
  }
};

TEST(Verify, SaysWhatItCouldNotCheck) {
  rocksdb::Options unknown_prefixes = TableOptions(kBloom);
  unknown_prefixes.prefix_extractor = std::make_shared<FirstByte>();
  const std::vector<std::pair<rocksdb::Options, std::string>> cases = {
      {TableOptions(""), "no filter"},
      {TableOptions(std::string(kBloom) + ";checksum=kNoChecksum"),
       "kNoChecksum"},
      {WithEditedFilters(TableOptions(""), Dropping(""), "example.Quotient"),
       "example.Quotient"},
      {unknown_prefixes, "example.FirstByte"}};
  for (const auto& [options, reason] : cases) {
    TempDir dir;
    WriteTable(dir / "a.sst", options, 10);
    const ProgramResult result = RunTrommel({"verify", dir / "a.sst"});
    EXPECT_EQ(result.exit_code, 0);
    EXPECT_TRUE(Mentions(result.out, "not checked"));
    EXPECT_TRUE(Mentions(result.out, reason));
  }
}

}  // namespace
}  // namespace trommel::test
