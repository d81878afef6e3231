#include "bench/scenes/data_set.h"

#include <gtest/gtest.h>

#include <set>
#include <string>

#include "bench/scenes/load_plan.h"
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
    if (!data.MakeKeyAfter(random.Below(data.size() - 1), random, key))
      continue;
    EXPECT_EQ(keys.count(key), 0);
    EXPECT_TRUE(*keys.begin() < key && key < *keys.rbegin());
    EXPECT_TRUE(missing.insert(key).second);
  }
  EXPECT_GT(missing.size(), 900);
  return missing;
}

DataSet DataFromHex(const std::string& lines) {
  const test::TempDir dir;
  Scene scene;
  scene.keys_file = dir / "keys";
  scene.key_format = tools::KeyFormat::kHex;
  tools::WriteFile(*scene.keys_file, lines);
  return DataSet(scene);
}

TEST(DataSet, MissingRowsAreAbsentDistinctAndInRange) {
  Scene scene;
  scene.keys = 10;
  const DataSet data(scene);
  EXPECT_EQ(data.size(), 10);
  CheckedMissingKeys(data);
}

TEST(DataSet, MissingColumnsBelongToRowsThatExist) {
  Scene scene;
  scene.keys = 101;
  scene.workload = Workload::kColumns;
  const DataSet data(scene);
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

TEST(LoadPlan, WritesEveryKeyOnceInEqualFlushes) {
  Scene scene;
  scene.flushes = 10;
  scene.keys = 1000;
  std::set<uint32_t> written;
  for (const Flush& flush : PlanLoad(scene)) {
    EXPECT_EQ(flush.writes.size(), 100);
    for (const Write write : flush.writes) written.insert(write.key);
  }
  EXPECT_EQ(written.size(), 1000);
}

}  // namespace
}  // namespace trommel::bench
