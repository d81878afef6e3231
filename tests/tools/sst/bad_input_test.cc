#include <algorithm>
#include <filesystem>
#include <map>

#include "tests/tools/sst/fixtures.h"
#include "tools/sst/read/source.h"

namespace trommel::test {
namespace {

std::string WithFlippedByte(std::string bytes, size_t at) {
  bytes.at(at) ^= static_cast<char>(at % 2 == 0 ? 0x80 : 0x55);
  return bytes;
}

TEST(BadInput, EachBadFileGetsOneLineAndTheOthersAreReported) {
  TempDir dir;
  WriteTable(dir / "good.sst", TableOptions(kBloom), 1000);
  const std::string good = Contents(dir / "good.sst");
  Overwrite(dir / "empty.sst", "");
  Overwrite(dir / "short.sst", "hello");
  Overwrite(dir / "cut.sst", good.substr(0, good.size() - 20));
  Overwrite(dir / "headless.sst", good.substr(good.size() / 2));
  Overwrite(dir / "text.sst", std::string(1000, 'x'));
  // The format version is the four bytes before the last eight.
  Overwrite(dir / "newer.sst",
            std::string(good).replace(good.size() - 12, 1, 1, 99));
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
    EXPECT_EQ(std::count(result.err.begin(), result.err.end(), '\n'),
              static_cast<int>(causes.size()));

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
    EXPECT_TRUE(Mentions(report["errors"][1]["message"], "compaction"));
  }
  for (const char* command : {"doctor", "advise"}) {
    EXPECT_EQ(Report({command, db.path()}, 2)["errors"].size(), 2U);
  }
  EXPECT_EQ(Report({"probe", db.path(), NumberedKey(2)}, 2)["keys"][0]["files"]
                .size(),
            1U);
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
  EXPECT_TRUE(
      Mentions(Report({"probe", db.path(), "key"}, 2)["errors"][0]["message"],
               "unknown comparator"));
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
      std::vector<tools::sst::Problem> problems;
      tools::sst::WithTable({dir / "a.sst"},
                            tools::sst::TableFile::Access::kEntries, problems,
                            [](tools::sst::TableFile& table) {
                              table.ForEachEntry([](std::string_view) {});
                            });
      // The footer has padding, and before format 6 no checksum.
      if (at < good.size() - kFooterBytes &&
          (at < sequence || at >= sequence + 8)) {
        EXPECT_EQ(problems.size(), 1U)
            << "byte " << at << " of " << good.size();
      }
    }
  }
}

// RocksDB 7 would look for a hash index in the properties, and abort.
TEST(BadInput, AFlagInThePropertiesBlockIsRefused) {
  TempDir dir;
  WriteTable(dir / "a.sst", TableOptions(kBloom), 10);
  const auto block =
      tools::sst::Layout(dir / "a.sst").meta_blocks().at("rocksdb.properties");
  std::string bytes = Contents(dir / "a.sst");
  bytes[block.offset + block.size - 1] = '\x80';
  Overwrite(dir / "a.sst", bytes);
  EXPECT_TRUE(
      Mentions(Report({"inspect", dir / "a.sst"}, 2)["errors"][0]["message"],
               "corrupt"));
}

TEST(BadInput, MistakenArgumentsAreNamed) {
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
