#include "bench/reads/data_set.h"

#include <gtest/gtest.h>

#include <set>
#include <string>

#include "bench/reads/load_plan.h"
#include "tests/support/temp_dir.h"
#include "tools/common/output_file.h"

namespace trommel::bench {
namespace {

std::set<std::string> KeysOf(const DataSet& data) {
  std::set<std::string> keys;
  for (size_t i = 0; i < data.size(); ++i) {
    EXPECT_TRUE(i == 0 || data.key(i - 1) < data.key(i));
    keys.emplace(data.key(i));
  }
  return keys;
}

std::set<std::string> CheckedMissingKeys(const DataSet& data) {
  const std::set<std::string> keys = KeysOf(data);
  Random random(1, Random::Use::kLookups);
  std::set<std::string> missing;
  std::string key;
  for (int i = 0; i < 2000; ++i) {
    data.MakeMissingKey(random, key);
    EXPECT_EQ(keys.count(key), 0);
    EXPECT_TRUE(*keys.begin() < key && key < *keys.rbegin());
    EXPECT_TRUE(missing.insert(key).second);
  }
  return missing;
}

DataSet DataFromHex(const std::string& lines) {
  const test::TempDir dir;
  Settings settings;
  settings.keys_file = dir / "keys";
  settings.key_format = tools::KeyFormat::kHex;
  tools::WriteFile(*settings.keys_file, lines);
  return DataSet(settings);
}

TEST(DataSet, MissingRowsAreAbsentDistinctAndInRange) {
  Settings settings;
  settings.keys = 10;
  const DataSet data(settings);
  EXPECT_EQ(data.size(), 10);
  CheckedMissingKeys(data);
}

TEST(DataSet, MissingColumnsBelongToRowsThatExist) {
  Settings settings;
  settings.keys = 101;
  settings.workload = Workload::kColumns;
  const DataSet data(settings);
  std::set<std::string> rows;
  for (const std::string& key : KeysOf(data)) {
    rows.insert(key.substr(0, key.find(':')));
  }
  EXPECT_EQ(rows.size(), 26);
  for (const std::string& key : CheckedMissingKeys(data)) {
    EXPECT_EQ(rows.count(key.substr(0, key.find(':'))), 1);
  }
}

TEST(DataSet, KeysOfAFileMayRepeatAndBePrefixesOfOneAnother) {
  const DataSet data = DataFromHex("ff\n61\n6100\n610000\n61\n610038\n");
  EXPECT_EQ(data.size(), 5);
  CheckedMissingKeys(data);
}

TEST(DataSet, RefusesKeysWithNothingBetweenThem) {
  Random random(1, Random::Use::kLookups);
  std::string key;
  EXPECT_THROW(DataFromHex("61\n6100\n").MakeMissingKey(random, key),
               tools::Error);
}

TEST(LoadPlan, WritesEveryKeyOnceInEqualFlushes) {
  Settings settings;
  settings.flushes = 10;
  const LoadPlan plan(settings, 1000);
  std::set<uint32_t> written;
  for (const std::vector<Write>& writes : plan.flushes()) {
    EXPECT_EQ(writes.size(), 100);
    for (const Write write : writes) written.insert(write.key);
  }
  EXPECT_EQ(written.size(), 1000);
}

}  // namespace
}  // namespace trommel::bench
