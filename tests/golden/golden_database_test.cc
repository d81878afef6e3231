// The golden database was written by RocksDB 7.8.3. Each column family has a
// policy of its own, which these tests know only from the OPTIONS file.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "bench/common/open_db.h"
#include "core/base/hash.h"
#include "plugin/budget/note.h"
#include "tests/golden/ledger.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::golden {
namespace {

using test::Require;

constexpr char kDatabase[] = "database";
constexpr uint64_t kFamilyKeys = 1200;

// Between them, these use every option.
const std::map<std::string, std::string> kFamilyOptions = {
    {"default", "{filter_policy=trommel:10}"},
    {"partitioned",
     "{filter_policy=trommel:10;partition_filters=true;"
     "index_type=kTwoLevelIndexSearch;metadata_block_size=256;block_size=512}"},
    {"bloom", "{filter_policy=trommel.bloom:10}"},
    {"cuckoo", "{filter_policy=trommel.cuckoo:12.6}"},
    {"ribbon", "{filter_policy=trommel.ribbon:7}"},
    {"semi-sorted",
     "{filter_policy={id=trommel;kind=cuckoo;bits_per_key=9;allocation=uniform;"
     "semi_sort=true}}"},
    {"rate", "{filter_policy={id=trommel;kind=ribbon;fp_rate=0.03}}"},
    {"by-level",
     "{filter_policy={id=trommel;level_bits=12:6.5;level_kinds=bloom:ribbon;"
     "max_filter_bytes=1K}}"},
    {"rows",
     "{filter_policy=trommel;whole_key_filtering=false};"
     "prefix_extractor=trommel.delimiter:|"},
};

// Scattered, so that absent keys lie inside every file's range.
std::string RowKey(uint64_t index) {
  return std::to_string(index * 7919 % 10007) + "|c";
}

std::vector<rocksdb::ColumnFamilyDescriptor> FamiliesAsWritten() {
  Register();
  rocksdb::ColumnFamilyOptions base;
  base.compression = rocksdb::kNoCompression;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  for (const auto& [name, text] : kFamilyOptions) {
    families.emplace_back(name, base);
    Require(rocksdb::GetColumnFamilyOptionsFromString(
        {}, base, "block_based_table_factory=" + text,
        &families.back().options));
  }
  return families;
}

struct OpenFamilies {
  OpenFamilies(
      const rocksdb::DBOptions& options, const std::string& path,
      const std::vector<rocksdb::ColumnFamilyDescriptor>& descriptors) {
    Require(bench::OpenDb(options, path, descriptors, &families, &db));
  }
  ~OpenFamilies() {
    for (rocksdb::ColumnFamilyHandle* family : families) delete family;
  }

  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> families;
};

// Checks every answer, and digests how many filters refused each key.
uint64_t FamilyAnswers(rocksdb::DB& db, rocksdb::ColumnFamilyHandle* family) {
  std::string refusals;
  for (uint64_t i = 0; i < kFamilyKeys + kAbsentKeys; ++i) {
    std::string value;
    rocksdb::Status status;
    refusals += std::to_string(test::CountFilterRejections(
        [&] { status = db.Get({}, family, RowKey(i), &value); }));
    EXPECT_TRUE(i < kFamilyKeys ? status.ok() && value == std::to_string(i % 7)
                                : status.IsNotFound())
        << RowKey(i) << ": " << status.ToString();
  }
  EXPECT_NE(refusals.find('2'), std::string::npos) << "a filter is not in use";
  return HashKey(refusals);
}

// Leaves each family with a large compacted file and a small flushed one.
void AddDatabase(const std::string& path) {
  rocksdb::DBOptions options;
  options.create_if_missing = true;
  options.create_missing_column_families = true;
  options.db_host_id.clear();
  const OpenFamilies opened(options, path, FamiliesAsWritten());
  for (rocksdb::ColumnFamilyHandle* family : opened.families) {
    for (uint64_t i = 0; i < kFamilyKeys; ++i) {
      Require(opened.db->Put({}, family, RowKey(i), std::to_string(i % 7)));
      if (i == 499 || i == 999 || i + 1 == kFamilyKeys) {
        Require(opened.db->Flush({}, family));
      }
      if (i == 999) {
        Require(opened.db->CompactRange({}, family, nullptr, nullptr));
      }
    }
    AddRecord({std::string(kDatabase) + "/" + family->GetName(), kFamilyKeys,
               FamilyAnswers(*opened.db, family)});
  }
}

class GoldenDatabase : public testing::Test {
 protected:
  GoldenDatabase() {
    if (ShouldAdd(kDatabase)) {
      AddDatabase(FullPath(kDatabase));
      for (const char* name : {"/LOCK", "/LOG"}) {
        std::filesystem::remove(FullPath(kDatabase) + name);
      }
    }
    std::filesystem::copy(FullPath(kDatabase), copy_.path());
    Register();
    rocksdb::ConfigOptions config;
    // Later versions of RocksDB have dropped some options of their own.
    config.ignore_unknown_options = true;
    Require(rocksdb::LoadLatestOptions(config, copy_.path(), &options_,
                                       &families_));
  }

  const test::TempDir copy_;
  rocksdb::DBOptions options_;
  std::vector<rocksdb::ColumnFamilyDescriptor> families_;
};

std::string FilterSettings(const rocksdb::ColumnFamilyOptions& options) {
  const auto& policy =
      options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>()
          ->filter_policy;
  return (policy ? policy->ToString({}) : "none") + " " +
         (options.prefix_extractor ? options.prefix_extractor->GetId() : "");
}

TEST_F(GoldenDatabase, ItsOptionsFileMeansWhatWasAskedFor) {
  std::map<std::string, std::string> asked;
  std::map<std::string, std::string> stored;
  for (const auto& family : FamiliesAsWritten()) {
    asked[family.name] = FilterSettings(family.options);
  }
  for (const auto& family : families_) {
    stored[family.name] = FilterSettings(family.options);
  }
  EXPECT_EQ(stored, asked);
}

TEST_F(GoldenDatabase, AnswersAsWhenItWasWritten) {
  for (auto& family : families_) family.options.disable_auto_compactions = true;
  const OpenFamilies opened(options_, copy_.path(), families_);
  std::map<std::string, uint64_t> recorded;
  std::map<std::string, uint64_t> answered;
  for (const Record& record : Records(kDatabase)) {
    recorded[record.path] = record.answers;
  }
  for (rocksdb::ColumnFamilyHandle* family : opened.families) {
    SCOPED_TRACE(family->GetName());
    answered[std::string(kDatabase) + "/" + family->GetName()] =
        FamilyAnswers(*opened.db, family);
  }
  EXPECT_EQ(answered, recorded);
}

TEST(GoldenNote, TheBudgetWritesAndReadsTheSameBytes) {
  const std::string path = "budget-note-v2";
  constexpr plugin::Tag kTag = 0x12345679;
  if (ShouldAdd(path)) WriteGolden(path, plugin::WriteNote(kTag));
  EXPECT_EQ(plugin::WriteNote(kTag), ReadGolden(path));
  EXPECT_EQ(plugin::ReadNote(ReadGolden(path)), kTag);
}

TEST(GoldenNote, VersionOneNamesNoDatabase) {
  EXPECT_EQ(plugin::ReadNote(ReadGolden("budget-note-v1")), plugin::kNoTag);
}

}  // namespace
}  // namespace trommel::golden
