#include <filesystem>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

size_t Occurrences(const std::string& text, const std::string& part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string::npos;
       at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

// Laid out as Kafka Streams does: three stores with filters, and two without.
class StateDirectory : public ::testing::Test {
 protected:
  void SetUp() override {
    AddStores(kBloom, {"0_0", "0_1", "0_2"});
    AddStores("", {"1_0", "1_1"});
    Overwrite(root_ / "app/0_0/.checkpoint", "0\n");
    std::filesystem::create_directory_symlink(root_.path(), root_ / "app/loop");
  }

  void AddStores(const std::string& table,
                 const std::vector<std::string>& tasks) {
    Database db;
    db.Open(TableOptions(table));
    db.WriteEvenKeys(1000);
    rocksdb::ColumnFamilyHandle* handle = nullptr;
    Require(db->CreateColumnFamily({}, "unused", &handle));
    Require(db->DestroyColumnFamilyHandle(handle));
    for (const std::string& task : tasks) {
      std::filesystem::create_directories(Store(task));
      std::filesystem::copy(db.path(), Store(task));
    }
  }

  std::string Store(const std::string& task) const {
    return root_ / ("app/" + task + "/rocksdb/counts");
  }

  TempDir root_;
};

TEST_F(StateDirectory, EveryCommandFindsEachDatabaseOnce) {
  for (const auto& [command, exit_code] :
       {std::pair("inspect", 0), std::pair("verify", 0), std::pair("doctor", 1),
        std::pair("advise", 0)}) {
    EXPECT_EQ(
        Report({command, root_.path(), Store("0_1")}, exit_code)["coverage"],
        Json({{"complete", true},
              {"databases", 5},
              {"files", 5},
              {"files_read", 5}}));
    const std::string text = RunTrommel({command, root_.path()}).out;
    EXPECT_EQ(text.find("Read 5 of 5 SST files, in 5 databases."), 0U) << text;
    EXPECT_EQ(
        Report({command, Store("0_0"), Store("0_2")})["coverage"]["databases"],
        2);
  }
  EXPECT_EQ(Report({"probe", root_.path(), NumberedKey(2)})["keys"][0]["files"]
                .size(),
            5U);
  EXPECT_EQ(Report({"probe", Store("0_0"), "--path", Store("1_0"),
                    NumberedKey(2)})["keys"][0]["files"]
                .size(),
            2U);
}

TEST_F(StateDirectory, AdviceLeavesOutFilesThatBelongToNoDatabase) {
  WriteTable(root_ / "app/export.sst", TableOptions(kBloom), 10);
  EXPECT_EQ(Report({"verify", root_.path()})["coverage"]["files_read"], 6);
  const Json advice = Report({"advise", root_.path()});
  EXPECT_EQ(advice["coverage"]["files_read"], 5);
  EXPECT_EQ(advice["coverage"]["complete"], true);
}

TEST_F(StateDirectory, TotalsCoverTheWhole) {
  const Json total = Report({"inspect", root_.path()})["total"];
  EXPECT_EQ(total["keys"], 5000);
  // Two fifths of the keys have no filter, and the rest one of about 1%.
  EXPECT_NEAR(total["wasted_reads_per_1000"], 406, 3);
  const Json advice = Report({"advise", root_.path()})["total"];
  EXPECT_EQ(advice["today"]["filter_bytes"], total["filter_bytes"]);
  EXPECT_EQ(advice["today"]["wasted_reads_per_1000"],
            total["wasted_reads_per_1000"]);
}

TEST_F(StateDirectory, OneCauseIsToldOnceAndEmptyFamiliesAreFolded) {
  const std::string findings = RunTrommel({"doctor", root_.path()}).out;
  EXPECT_EQ(Occurrences(findings, "warning: no_policy, in 2 places"), 1U)
      << findings;
  EXPECT_EQ(Occurrences(findings, "warning:"), 1U);
  EXPECT_EQ(
      Occurrences(RunTrommel({"verify", root_.path()}).out, "not checked"), 1U);
  for (const char* command : {"inspect", "advise"}) {
    const std::string text = RunTrommel({command, root_.path()}).out;
    EXPECT_TRUE(Mentions(text, "5 column families have no SST files"));
    EXPECT_EQ(Occurrences(text, "unused\""), 1U) << text;
  }
}

TEST_F(StateDirectory, ThePageLeadsWithTheWhole) {
  const std::string page =
      RunTrommel({"inspect", root_.path(), "--html", "-"}).out;
  EXPECT_LT(page.find("in 5 databases"), page.find("Findings"));
  EXPECT_LT(page.find(">total<"), page.find("Findings"));
  EXPECT_LT(page.find("Findings"), page.find("<svg"));
  EXPECT_EQ(Occurrences(page, "<summary>" + root_.path()), 5U);
}

}  // namespace
}  // namespace trommel::test
