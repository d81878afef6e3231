#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

std::vector<std::string> OutcomesOf(const Json& key) {
  std::vector<std::string> outcomes;
  for (const Json& file : key["files"]) outcomes.push_back(file["outcome"]);
  return outcomes;
}

TEST(Probe, ListsTheFilesThatAKeyTouchesInLookupOrder) {
  Database db;
  db.Open(TableOptions("filter_policy=bloomfilter:40:false"));
  AddRun(db, 3, 0, 1000, 2);
  AddRun(db, 0, 100, 200, 10);
  Require(db->Delete({}, NumberedKey(120)));
  Require(db->Flush({}));

  const Json keys = Report({"probe", db.path(), NumberedKey(120),
                            NumberedKey(122), NumberedKey(501), "~"})["keys"];
  using Outcomes = std::vector<std::string>;
  EXPECT_EQ(OutcomesOf(keys[0]), (Outcomes{"deleted", "present", "present"}));
  EXPECT_EQ(OutcomesOf(keys[1]), (Outcomes{"ruled_out", "present"}));
  EXPECT_EQ(OutcomesOf(keys[2]), Outcomes{"ruled_out"});
  EXPECT_EQ(OutcomesOf(keys[3]), Outcomes{});
  EXPECT_EQ(keys[1]["files"][1]["level"], 3);
}

TEST(Probe, CallsFalsePositivesTheKeysThatRocksDbLetsThrough) {
  constexpr int kKeys = 600;
  for (const char* layout : {"", kSmallPartitions}) {
    Database db;
    db.Open(TableOptions(std::string("filter_policy=bloomfilter:3:false") +
                         layout));
    db.WriteEvenKeys(kKeys + 1);
    std::string lines;
    for (int i = 0; i < kKeys; ++i) lines += NumberedKey(2 * i + 1) + "\r\n";
    const ProgramResult result = RunTrommel(
        {"probe", "--json", FilesNamed(db.path(), ".sst").at(0), "--keys", "-"},
        lines);
    const Json keys = Json::parse(result.out)["keys"];
    ASSERT_EQ(keys.size(), size_t{kKeys});
    for (const Json& key : keys) {
      std::string value;
      const uint64_t rejections = CountFilterRejections([&] {
        EXPECT_TRUE(
            db->Get({}, key["key"].get<std::string>(), &value).IsNotFound());
      });
      EXPECT_EQ(key["files"].at(0)["outcome"],
                rejections > 0 ? "ruled_out" : "false_positive");
    }
  }
}

TEST(Probe, TellsASharedPrefixFromAFalsePositive) {
  Database db;
  db.Open(TableOptions(
      "filter_policy=bloomfilter:40:false;whole_key_filtering=false",
      "prefix_extractor=rocksdb.FixedPrefix.3"));
  for (const char* key : {"aaa1", "ccc1", "eee1"}) {
    Require(db->Put({}, key, "v"));
  }
  Require(db->Flush({}));
  const Json keys = Report({"probe", db.path(), "ccc2", "ddd1", "d"})["keys"];
  EXPECT_EQ(keys[0]["files"][0]["outcome"], "prefix_shared");
  EXPECT_EQ(keys[1]["files"][0]["outcome"], "ruled_out");
  EXPECT_EQ(keys[2]["files"][0]["outcome"], "unfiltered");
}

TEST(Probe, TakesKeysExactlyAsGiven) {
  Database db;
  db.Open(TableOptions(kBloom));
  Require(db->Put({}, std::string("\0\xFF", 2), "v"));
  Require(db->Put({}, "[a,b]", "v"));
  Require(db->Put({}, "-5", "v"));
  Require(db->Put({}, "verify", "v"));
  Require(db->Flush({}));

  const Json binary = Report({"probe", db.path(), "--hex", "0x00FF"})["keys"];
  EXPECT_EQ(binary[0]["key_hex"], "00ff");
  EXPECT_EQ(binary[0]["files"].at(0)["outcome"], "present");
  const Json text =
      Report({"probe", db.path(), "[a,b]", "verify", "--", "-5"})["keys"];
  ASSERT_EQ(text.size(), 3U);
  for (const Json& key : text) {
    EXPECT_EQ(key["files"].at(0)["outcome"], "present") << key;
  }
  EXPECT_TRUE(Mentions(
      RunTrommel({"probe", db.path(), "a", "--column-family", "typo"}).err,
      "only default"));
}

TEST(Probe, WarnsOfAnArgumentInHexadecimalWithoutTheFlag) {
  Database db;
  db.Open(TableOptions(kBloom));
  db.WriteEvenKeys(10);
  EXPECT_TRUE(
      Mentions(RunTrommel({"probe", db.path(), "0x6B31"}).err, "give --hex"));
  EXPECT_EQ(RunTrommel({"probe", db.path(), "--hex", "0x6B31"}).err, "");
}

}  // namespace
}  // namespace trommel::test
