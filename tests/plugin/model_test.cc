// Seeded random operations on a real database, checked against std::map.
#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

struct TableLayout {
  const char* name;
  bool partitioned;
  const char* family;
  const char* table;
};

constexpr TableLayout kTableLayouts[] = {
    {"WholeKeys", false, "", ""},
    {"WholeKeysPartitioned", true, "", ""},
    {"KeysAndRows", false, "prefix_extractor=trommel.delimiter:/;",
     "detect_filter_construct_corruption=true;"},
    {"KeysAndRowsPartitioned", true, "prefix_extractor=trommel.delimiter:/;",
     "detect_filter_construct_corruption=true;"},
    {"RowsPartitionedInASmallCache", true,
     "prefix_extractor=trommel.delimiter:/;",
     "whole_key_filtering=false;cache_index_and_filter_blocks=true;"
     "block_cache=16K;"},
    {"CappedPrefixesMapped", false,
     "prefix_extractor=capped:2;allow_mmap_reads=true;",
     "optimize_filters_for_memory=true;"},
    {"Universal", true, "compaction_style=kCompactionStyleUniversal;",
     "format_version=4;optimize_filters_for_memory=true;"},
};

void PrintTo(const TableLayout& layout, std::ostream* out) {
  *out << layout.name;
}

class Model : public testing::TestWithParam<TableLayout> {
 protected:
  void Reopen(const std::string& policy) {
    const TableLayout& layout = GetParam();
    db_.Open(OptionsFrom(
        std::string(layout.family) +
        "level0_file_num_compaction_trigger=5;target_file_size_base=8K;"
        "max_bytes_for_level_base=16K;block_based_table_factory={" +
        layout.table +
        (layout.partitioned
             ? "partition_filters=true;index_type=kTwoLevelIndexSearch;"
             : "") +
        "block_size=128;metadata_block_size=64;filter_policy=" + policy + "}"));
  }

  std::string RandomRow() { return std::to_string(random_() % 400) + "/"; }

  // Some keys are their own prefix, and some have none.
  std::string RandomKey() {
    std::string key = RandomRow();
    const unsigned column = random_() % 12;
    if (column == 0) key.pop_back();
    if (column > 1) key.append(column, static_cast<char>(column * 23));
    return key;
  }

  void WriteFile() {
    rocksdb::WriteBatch batch;
    for (unsigned left = 1 + random_() % 400; left > 0; --left) {
      const std::string key = RandomKey();
      if (random_() % 4 == 0) {
        Require(batch.Delete(key));
        expected_.erase(key);
      } else {
        expected_[key] = std::to_string(random_());
        Require(batch.Put(key, expected_[key]));
      }
    }
    Require(db_->Write({}, &batch));
    Require(db_->Flush({}));
  }

  void CheckAnswer(const std::string& key, const rocksdb::Status& status,
                   const std::string& value) {
    const auto found = expected_.find(key);
    if (found == expected_.end()) {
      ASSERT_TRUE(status.IsNotFound()) << key;
    } else {
      ASSERT_TRUE(status.ok()) << key << ": " << status.ToString();
      ASSERT_EQ(value, found->second) << key;
    }
  }

  void CheckGet(const std::string& key) {
    std::string value;
    const rocksdb::Status status = db_->Get({}, key, &value);
    CheckAnswer(key, status, value);
  }

  void CheckMultiGet() {
    std::vector<std::string> keys(1 + random_() % 70);
    for (std::string& key : keys) key = RandomKey();
    const std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
    std::vector<rocksdb::PinnableSlice> values(keys.size());
    std::vector<rocksdb::Status> statuses(keys.size());
    db_->MultiGet({}, db_->DefaultColumnFamily(), keys.size(), slices.data(),
                  values.data(), statuses.data());
    for (size_t i = 0; i < keys.size(); ++i) {
      CheckAnswer(keys[i], statuses[i], values[i].ToString());
    }
  }

  void CheckRowScan() {
    const std::string row = RandomRow();
    const std::map<std::string, std::string> wanted(
        expected_.lower_bound(row), expected_.lower_bound(row + "\xFF"));
    rocksdb::ReadOptions read;
    read.prefix_same_as_start = true;
    const std::unique_ptr<rocksdb::Iterator> it(db_->NewIterator(read));
    std::map<std::string, std::string> scanned;
    for (it->Seek(row); it->Valid() && it->key().starts_with(row); it->Next()) {
      scanned[it->key().ToString()] = it->value().ToString();
    }
    Require(it->status());
    ASSERT_EQ(scanned, wanted) << row;
  }

  std::mt19937 random_{20170514};
  std::map<std::string, std::string> expected_;
  Database db_;
};

TEST_P(Model, AgreesWithAMapAcrossSwitchesOfPolicy) {
  std::vector<std::string> policies = EveryKindAt("12.6");
  policies.insert(policies.begin() + 1, "bloomfilter:10:false");
  policies.insert(
      policies.end(),
      {"ribbonfilter:10:-1", "trommel:10", "nullptr", "trommel.cuckoo:3",
       "{id=trommel; level_bits=20:0:6; level_kinds=cuckoo:bloom:auto}",
       "{id=trommel; fp_rate=0.001; max_filter_bytes=1K}"});

  uint64_t rejections = 0;
  for (const std::string& policy : policies) {
    SCOPED_TRACE(policy);
    Reopen(policy);
    if (random_() % 4 == 0) db_.Compact();
    for (int file = 0; file < 2; ++file) {
      WriteFile();
      rejections += CountFilterRejections([&] {
        for (int i = 0; i < 100; ++i) CheckGet(RandomKey());
        for (int i = 0; i < 3; ++i) CheckMultiGet();
        for (int i = 0; i < 50; ++i) CheckRowScan();
      });
    }
    for (const auto& entry : expected_) CheckGet(entry.first);
    if (HasFailure()) return;
  }
  EXPECT_GT(rejections, 100u);
}

INSTANTIATE_TEST_SUITE_P(Layouts, Model, testing::ValuesIn(kTableLayouts),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace trommel::test
