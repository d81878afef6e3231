#include <gtest/gtest.h>
#include <rocksdb/comparator.h>
#include <rocksdb/sst_file_writer.h>

#include <string>
#include <vector>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

constexpr int kFileKeys = 2000;
// The filters here let about 1% through; 3% is nine standard deviations more.
constexpr uint64_t kMostOfTheFile = kFileKeys * 97 / 100;

constexpr const char* kFullAndPartitioned[] = {
    "",
    "partition_filters=true;index_type=kTwoLevelIndexSearch;"
    "metadata_block_size=256;block_size=256;"};

rocksdb::Options WithPolicy(const std::string& policy,
                            const std::string& table = "") {
  return OptionsFrom("block_based_table_factory={" + table +
                     "filter_policy=" + policy + "}");
}

// Checks every answer, and returns how many missing keys the filters stopped.
uint64_t CheckAnswers(Database& db) {
  EXPECT_EQ(db.CountEvenKeys(kFileKeys), kFileKeys);
  return CountFilterRejections(
      [&] { EXPECT_EQ(db.CountOddKeys(kFileKeys), 0); });
}

TEST(InDatabase, EveryKindStopsMissingKeys) {
  for (const std::string& policy : EveryKindAt("13")) {
    for (const std::string layout : kFullAndPartitioned) {
      Database db;
      db.Open(WithPolicy(policy,
                         layout + "detect_filter_construct_corruption=true;"));
      db.WriteEvenKeys(kFileKeys);
      EXPECT_GT(CheckAnswers(db), kMostOfTheFile) << policy << " " << layout;
    }
  }
}

TEST(InDatabase, MultiGetIsFiltered) {
  std::vector<std::string> keys(2 * kFileKeys);
  for (size_t i = 0; i < keys.size(); ++i) keys[i] = NumberedKey(i);
  const std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
  for (const char* layout : kFullAndPartitioned) {
    Database db;
    db.Open(WithPolicy("trommel:13", layout));
    db.WriteEvenKeys(kFileKeys);
    std::vector<rocksdb::PinnableSlice> values(keys.size());
    std::vector<rocksdb::Status> statuses(keys.size());
    EXPECT_GT(CountFilterRejections([&] {
                db->MultiGet({}, db->DefaultColumnFamily(), slices.size(),
                             slices.data(), values.data(), statuses.data());
              }),
              kMostOfTheFile);
    for (size_t i = 0; i < keys.size(); ++i) {
      ASSERT_EQ(statuses[i].ok(), i % 2 == 0) << i;
    }
  }
}

TEST(InDatabase, BuiltInFiltersKeepWorkingAfterTheSwitch) {
  for (const char* built_in : {"bloomfilter:10:false", "ribbonfilter:10:-1"}) {
    for (const char* layout : kFullAndPartitioned) {
      Database db;
      db.Open(WithPolicy(built_in, layout));
      db.WriteEvenKeys(kFileKeys);
      const uint64_t before = CheckAnswers(db);
      db.Open(WithPolicy("trommel:10", layout));
      EXPECT_GT(before, kMostOfTheFile) << built_in;
      EXPECT_EQ(CheckAnswers(db), before) << built_in;
    }
  }
}

TEST(InDatabase, ReadsRightButUnfilteredWithoutThePlugin) {
  for (const std::string& policy : EveryKindAt("13")) {
    for (const char* layout : kFullAndPartitioned) {
      Database db;
      db.Open(WithPolicy(policy, layout));
      db.WriteEvenKeys(kFileKeys);
      for (const char* without : {"bloomfilter:10:false", "nullptr"}) {
        db.Open(WithPolicy(without, layout));
        EXPECT_EQ(CheckAnswers(db), 0u) << policy << " " << without;
      }
    }
  }
}

TEST(InDatabase, ZeroBitsBuildsNoFiltersButUsesThoseThatExist) {
  Database db;
  db.Open(WithPolicy("trommel:13"));
  db.WriteEvenKeys(kFileKeys);
  db.Open(WithPolicy("trommel:0"));
  EXPECT_GT(CheckAnswers(db), kMostOfTheFile);
  db.Compact();
  EXPECT_EQ(db.FilterBytes(), 0u);
  EXPECT_EQ(CheckAnswers(db), 0u);
}

TEST(InDatabase, BitsFollowTheLevelThatAFileIsBuiltFor) {
  Database db;
  db.Open(WithPolicy("{id=trommel.bloom; level_bits=24:8}",
                     "optimize_filters_for_memory=false;"));
  db.WriteEvenKeys(kFileKeys);
  EXPECT_NEAR(8.0 * db.FilterBytes() / kFileKeys, 24, 0.3);
  // A second file over the same keys, so that the first is not merely moved.
  db.WriteEvenKeys(kFileKeys);
  db.Compact();
  EXPECT_NEAR(8.0 * db.FilterBytes() / kFileKeys, 8, 0.3);
}

TEST(InDatabase, IngestedFilesAreFiltered) {
  for (const char* layout : kFullAndPartitioned) {
    const rocksdb::Options options = WithPolicy("trommel:13", layout);
    const TempDir dir;
    rocksdb::SstFileWriter file(rocksdb::EnvOptions(), options);
    Require(file.Open(dir / "in.sst"));
    for (int i = 0; i < kFileKeys; ++i) {
      Require(file.Put(NumberedKey(2 * i), "v"));
    }
    Require(file.Finish());

    Database db;
    db.Open(options);
    Require(db->IngestExternalFile({dir / "in.sst"}, {}));
    EXPECT_GT(CheckAnswers(db), kMostOfTheFile);
  }
}

// Bytewise keys, each followed by a timestamp that also compares bytewise.
class TimestampComparator final : public rocksdb::Comparator {
 public:
  static constexpr size_t kBytes = 8;

  TimestampComparator() : Comparator(kBytes) {}
  const char* Name() const override { return "test.Timestamps"; }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}

  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    const int order = CompareWithoutTimestamp(a, true, b, true);
    return order != 0 ? order : CompareTimestamp(Stamp(b), Stamp(a));
  }
  int CompareTimestamp(const rocksdb::Slice& a,
                       const rocksdb::Slice& b) const override {
    return a.compare(b);
  }
  using Comparator::CompareWithoutTimestamp;
  int CompareWithoutTimestamp(const rocksdb::Slice& a, bool a_has_stamp,
                              const rocksdb::Slice& b,
                              bool b_has_stamp) const override {
    return Bare(a, a_has_stamp).compare(Bare(b, b_has_stamp));
  }

 private:
  static rocksdb::Slice Bare(const rocksdb::Slice& key, bool has_stamp) {
    return {key.data(), key.size() - (has_stamp ? kBytes : 0)};
  }
  static rocksdb::Slice Stamp(const rocksdb::Slice& key) {
    return {key.data() + key.size() - kBytes, kBytes};
  }
};

TEST(InDatabase, KeysAreFoundAtAnyUserTimestamp) {
  const TimestampComparator comparator;
  for (const char* layout : kFullAndPartitioned) {
    rocksdb::Options options = WithPolicy("trommel:13", layout);
    options.comparator = &comparator;
    Database db;
    db.Open(options);
    for (int i = 0; i < kFileKeys; ++i) {
      for (const char* stamp : {"00000001", "00000003"}) {
        Require(db->Put({}, db->DefaultColumnFamily(), NumberedKey(2 * i),
                        stamp, stamp));
      }
    }
    Require(db->Flush({}));

    const rocksdb::Slice between = "00000002";
    rocksdb::ReadOptions read;
    read.timestamp = &between;
    const uint64_t rejections = CountFilterRejections([&] {
      for (int i = 0; i < 2 * kFileKeys; ++i) {
        std::string value;
        ASSERT_EQ(db->Get(read, NumberedKey(i), &value).ok(), i % 2 == 0) << i;
        ASSERT_EQ(value, i % 2 == 0 ? "00000001" : "");
      }
    });
    EXPECT_GT(rejections, kMostOfTheFile);
  }
}

}  // namespace
}  // namespace trommel::test
