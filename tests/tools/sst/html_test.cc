#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

TEST(Html, HasChartsFindingsAndAdviceAndFetchesNothing) {
  Database db;
  db.Open(TableOptions(kBloom, "optimize_filters_for_hits=true"));
  AddRun(db, 2, 0, 2000, 2);
  AddRun(db, 0, 0, 2000, 6);
  TempDir dir;
  const ProgramResult result =
      RunTrommel({"inspect", db.path(), "--html", dir / "page.html"});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_TRUE(Mentions(result.out, "Wasted reads per 1,000 missing keys"));

  const std::string page = Contents(dir / "page.html");
  for (const char* part :
       {"<svg", "level 2", "leaves out the last level", "trommel:"}) {
    EXPECT_TRUE(Mentions(page, part));
  }
  for (const char* part : {"<script", "src=", "href=", "url(", "@import"}) {
    EXPECT_FALSE(Mentions(page, part));
  }
}

TEST(Html, NamesAndKeysStayTextEverywhere) {
  const std::string name = "<script>\"&\x1B[2J\xFF";
  Database db;
  db.Open(TableOptions(kBloom));
  rocksdb::ColumnFamilyHandle* handle = nullptr;
  Require(db->CreateColumnFamily(WithEditedFilters(
                                     TableOptions(""), [](auto&) {}, name),
                                 name, &handle));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> owner(handle);
  Require(db->Put({}, handle, name, "v"));
  Require(db->Flush({}, handle));

  const std::string page =
      RunTrommel({"inspect", db.path(), "--html", "-"}).out;
  EXPECT_TRUE(Mentions(page, "&lt;script&gt;"));
  EXPECT_FALSE(Mentions(page, "<script>"));
  EXPECT_EQ(page.find_first_of("\x1B\xFF"), std::string::npos);
  for (const char* command :
       {"inspect", "verify", "doctor", "advise", "probe"}) {
    std::vector<std::string> arguments = {command, db.path()};
    if (arguments[0] == "probe") arguments.push_back(name);
    const ProgramResult text = RunTrommel(arguments);
    EXPECT_TRUE(Mentions(text.out, "<script>\"&\\x1")) << command;
    EXPECT_EQ((text.out + text.err).find_first_of("\x1B\xFF"),
              std::string::npos)
        << command;
    arguments.emplace_back("--json");
    EXPECT_TRUE(Json::accept(RunTrommel(arguments).out)) << command;
  }
}

}  // namespace
}  // namespace trommel::test
