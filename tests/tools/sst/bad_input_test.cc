#include <algorithm>
#include <filesystem>
#include <map>

#include "tests/tools/sst/fixtures.h"
#include "tools/sst/read/table_file.h"

namespace trommel::test {
namespace {

std::string WithFlippedByte(std::string bytes, size_t at) {
  bytes.at(at) ^= static_cast<char>(at % 2 == 0 ? 0x80 : 0x55);
  return bytes;
}

TEST(BadInput, EachCauseGetsOneLineAndTheOtherFilesAreReported) {
  TempDir dir;
  WriteTable(dir / "good.sst", TableOptions(kBloom), 1000);
  const std::string good = Contents(dir / "good.sst");
  WriteTable(dir / "newer.sst", TableOptions("format_version=5"), 10);
  Overwrite(dir / "empty.sst", "");
  Overwrite(dir / "short.sst", "hello");
  Overwrite(dir / "cut.sst", good.substr(0, good.size() - 20));
  Overwrite(dir / "headless.sst", good.substr(good.size() / 2));
  Overwrite(dir / "text.sst", std::string(1000, 'x'));
  // The format version is the four bytes before the last eight.
  std::string newer = Contents(dir / "newer.sst");
  Overwrite(dir / "newer.sst", newer.replace(newer.size() - 12, 1, 1, 99));
  rocksdb::Options other;
  other.table_factory.reset(rocksdb::NewPlainTableFactory());
  WriteTable(dir / "plain.sst", other, 10);
  other.table_factory.reset(rocksdb::NewCuckooTableFactory());
  WriteTable(dir / "cuckoo.sst", other, 10);

  const std::map<std::string, std::string> causes = {
      {"absent.sst", "No such file"},     {"empty.sst", "empty"},
      {"short.sst", "too short"},         {"cut.sst", "cut"},
      {"headless.sst", "orrupt"},         {"text.sst", "another kind of file"},
      {"newer.sst", "format_version 99"}, {"plain.sst", "plain table"},
      {"cuckoo.sst", "cuckoo table"}};
  for (const char* command : {"inspect", "verify"}) {
    std::vector<std::string> arguments = {command, "--json"};
    for (const auto& bad : causes) arguments.push_back(dir / bad.first);
    arguments.push_back(dir / "good.sst");
    const ProgramResult result = RunTrommel(arguments);
    EXPECT_EQ(result.exit_code, 2);
    // A cut file cannot be told from another kind of file.
    EXPECT_EQ(std::count(result.err.begin(), result.err.end(), '\n'),
              static_cast<int>(causes.size()) - 1);

    const Json report = Json::parse(result.out);
    ASSERT_EQ(report["files"].size(), 1U);
    EXPECT_EQ(report["files"][0]["path"], dir / "good.sst");
    ASSERT_EQ(report["errors"].size(), causes.size());
    for (const Json& error : report["errors"]) {
      const std::filesystem::path path = error["path"].get<std::string>();
      EXPECT_TRUE(Mentions(error["message"], causes.at(path.filename())));
    }
  }
}

TEST(BadInput, AFileThatVanishesLeavesTheRestOfTheDatabase) {
  Database db;
  db.Open(TableOptions(kBloom));
  for (int run = 0; run < 3; ++run) AddRun(db, 0, 0, 100, 2);
  const std::vector<std::string> tables = FilesNamed(db.path(), ".sst");
  std::filesystem::remove(tables[0]);
  Overwrite(tables[1], "ruined");

  for (const char* command : {"inspect", "verify"}) {
    const Json report = Report({command, db.path()}, 2);
    EXPECT_EQ(report["files"].size(), 1U);
    ASSERT_EQ(report["errors"].size(), 2U);
    EXPECT_TRUE(Mentions(report["errors"][1]["message"], "not found"));
  }
  for (const char* command : {"doctor", "advise"}) {
    EXPECT_EQ(Report({command, db.path()}, 2)["errors"].size(), 2U);
  }
  EXPECT_EQ(Report({"probe", db.path(), NumberedKey(2)}, 2)["keys"][0]["files"]
                .size(),
            1U);
}

TEST(BadInput, NothingIsConcludedFromFilesThatWereNotRead) {
  Database db;
  db.Open(TableOptions(kBloom));
  for (int run = 0; run < 5; ++run) AddRun(db, 0, 0, 100, 2);
  for (const std::string& table : FilesNamed(db.path(), ".sst")) {
    Overwrite(table, "ruined");
  }
  for (const std::vector<std::string>& command :
       std::vector<std::vector<std::string>>{
           {"inspect", db.path()},
           {"inspect", db.path(), "--html", "-"},
           {"verify", db.path()},
           {"doctor", db.path()},
           {"advise", db.path()},
           {"probe", db.path(), NumberedKey(2)}}) {
    const ProgramResult result = RunTrommel(command);
    EXPECT_EQ(result.exit_code, 2);
    EXPECT_TRUE(Mentions(result.out, "Read 0 of 5 SST files"));
    for (const char* claim : {"nothing wrong", "none lost", "no keys",
                              "outside every", "no SST files", "trommel:"}) {
      EXPECT_FALSE(Mentions(result.out, claim));
    }
    EXPECT_EQ(std::count(result.err.begin(), result.err.end(), '\n'), 1);
    if (command.back() == "-") continue;
    const Json report = Report(command, 2);
    EXPECT_EQ(report["coverage"], Json({{"complete", false},
                                        {"databases", 1},
                                        {"files", 5},
                                        {"files_read", 0}}));
    EXPECT_EQ(report["errors"].size(), 5U);
    EXPECT_FALSE(Mentions(report.dump(), "per_1000\":0"));
  }
}

TEST(BadInput, AnUnknownComparatorGetsALineAndItsFilterIsStillChecked) {
  Database db;
  rocksdb::Options options = TableOptions(kBloom);
  options.comparator = CustomComparator();
  db.Open(options);
  db.WriteEvenKeys(500);

  const Json inspected = Report({"inspect", db.path(), "--probes", "100"}, 2);
  EXPECT_EQ(inspected["files"][0]["kind"], "builtin.bloom");
  EXPECT_TRUE(Mentions(inspected["errors"][0]["message"], "example.Backwards"));
  EXPECT_EQ(Report({"verify", db.path()}, 2)["files"][0]["keys_checked"], 500);
  const Json probed = Report({"probe", db.path(), NumberedKey(2)}, 2);
  EXPECT_TRUE(Mentions(probed["errors"][0]["message"], "unknown comparator"));
  EXPECT_EQ(probed["keys"][0]["files"].at(0)["may_contain"], true);
}

bool IsRefused(const std::string& path) {
  try {
    tools::sst::TableFile table(tools::sst::OpenForReading(path));
    table.CheckMetaBlocks();
    table.entries().ForEach([](std::string_view) {});
    return false;
  } catch (const std::runtime_error&) {
    return true;
  }
}

// In this process, since it tries hundreds of files.
TEST(BadInput, DamageToAnyBlockIsNoticed) {
  constexpr size_t kFooterBytes = 53;
  for (const char* layout : {"", kSmallPartitions}) {
    TempDir dir;
    WriteTable(dir / "a.sst", TableOptions(std::string(kBloom) + layout), 300);
    const std::string good = Contents(dir / "a.sst");
    // Ingestion may overwrite this property's eight bytes, so no checksum
    // covers them.
    const size_t sequence =
        good.find("global_seqno") + sizeof("global_seqno") - 1;
    for (size_t at = 0; at < good.size();
         at += at + 200 < good.size() ? 13 : 1) {
      Overwrite(dir / "a.sst", WithFlippedByte(good, at));
      const bool refused = IsRefused(dir / "a.sst");
      // The footer has padding, and before format 6 no checksum.
      if (at < good.size() - kFooterBytes &&
          (at < sequence || at >= sequence + 8)) {
        EXPECT_TRUE(refused) << "byte " << at << " of " << good.size();
      }
    }
  }
}

TEST(BadInput, InvalidArgumentsAreNamed) {
  TempDir dir;
  WriteTable(dir / "a.sst", TableOptions(kBloom), 10);
  const std::string table = Contents(dir / "a.sst");
  TempDir empty;
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"inspect", empty.path()}, "not a database"},
      {{"inspect", dir / "a.sst", "--probes", "many"}, "--probes"},
      {{"inspect", "--html", dir / "a.sst", dir.path()}, "--html"},
      {{"inspect", dir / "a.sst", "--html", dir / "no/page.html"}, "page.html"},
      {{"doctor", dir / "a.sst"}, "not a directory"},
      {{"doctor", dir.path(), "--block-cache", "big"}, "--block-cache"},
      {{"doctor", dir.path(), "--options", dir / "absent"}, "absent"},
      {{"verify", dir.path(), "--comparator", "a=up"}, "NAME=bytewise"},
      {{"advise", dir / "absent"}, "No such file"},
      {{"probe", dir / "a.sst"}, "no keys"},
      {{"probe", dir / "a.sst", "--hex", "xyz"}, "xyz"}};
  for (const auto& [arguments, cause] : cases) {
    const ProgramResult result = RunTrommel(arguments);
    EXPECT_EQ(result.exit_code, 2) << cause;
    EXPECT_TRUE(Mentions(result.err, cause));
  }
  EXPECT_EQ(Contents(dir / "a.sst"), table);
}

}  // namespace
}  // namespace trommel::test
