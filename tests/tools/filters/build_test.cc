#include "tests/tools/filters/command_fixture.h"
#include "tools/filters/kinds.h"

namespace trommel::test {
namespace {

TEST_F(FilterCommands, EveryKindKeepsItsKeysAndMeetsItsRate) {
  const std::string members = KeyLines(0, 2000);
  std::string pairs;
  for (int i = 0; i < 2000; ++i) pairs += "key" + std::to_string(i) + "\t7\n";
  Put("members", members);
  Put("universe", KeyLines(0, 4000));
  Put("absent", KeyLines(10'000, 20'000));
  for (const tools::FilterKind& kind : tools::FilterKinds()) {
    SCOPED_TRACE(kind.name);
    const std::string& input =
        kind.type == FilterType::kValueMap ? pairs : members;
    const nlohmann::json report =
        Json("build --fp-rate 2% - -o f --kind " + kind.name +
                 (kind.Supports("--universe") ? " --universe universe" : ""),
             input + input);
    EXPECT_EQ(report["kind"], kind.name);
    EXPECT_EQ(report["keys_read"], 4000);
    EXPECT_EQ(report["entries"], 2000);
    EXPECT_EQ(report["file_bytes"], Get("f").size());
    EXPECT_TRUE(Output("query f members") == members);
    // Its rate is that of a failed listing.
    if (kind.type == FilterType::kInvertibleTable) continue;
    // 200 expected, and four standard deviations of the probes and the filter.
    EXPECT_LE(std::stoi(Output("query --count f absent")), 275);
    if (kind.Supports("--universe")) {
      EXPECT_TRUE(Output("query f universe") == members);
    }
  }
}

TEST_F(FilterCommands, EveryKindBuildsFromNoKeys) {
  Put("empty", "");
  for (const tools::FilterKind& kind : tools::FilterKinds()) {
    const ProgramResult result =
        Shell("trommel build empty -o - --kind " + kind.name +
              (kind.Supports("--universe") ? " --universe empty" : "") +
              " >f && trommel query f empty");
    EXPECT_EQ(result.exit_code, 0) << kind.name << ": " << result.err;
    EXPECT_NE(result.err.find("has no keys"), std::string::npos) << kind.name;
  }
}

TEST_F(FilterCommands, AnEmptyUniverseDrawsAWarning) {
  const ProgramResult result = Shell(
      "trommel build --kind bloom-cascade - --universe /dev/null -o f", "a\n");
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_NE(result.err.find("/dev/null: has no keys"), std::string::npos);
}

TEST_F(FilterCommands, ManyRepeatsTakeNoRoom) {
  std::string repeats;
  for (int i = 0; i < 50; ++i) repeats += KeyLines(0, 100);
  for (const std::string kind : {"bloom", "cuckoo", "ribbon"}) {
    EXPECT_EQ(Output("build - -o - --kind " + kind, repeats),
              Output("build - -o - --kind " + kind, KeyLines(0, 100)));
  }
}

TEST_F(FilterCommands, OneKeyMeetsAStrictRateInEveryKind) {
  Put("universe", "a\nb\n");
  for (const tools::FilterKind& kind : tools::FilterKinds()) {
    if (kind.is_sized_for_listing) continue;
    const nlohmann::json report =
        Json("build --fp-rate 1e-7 - -o f --kind " + kind.name +
                 (kind.Supports("--universe") ? " --universe universe" : ""),
             kind.form == tools::EntryForm::kValue ? "a\t1\n" : "a\n");
    EXPECT_LE(report["expected_fp_rate"], 1e-7) << kind.name;
    EXPECT_EQ(Output("query f universe"), "a\n") << kind.name;
  }
}

// One in 13 filters of 90 keys is over 1.2% by chance.
TEST_F(FilterCommands, AFilterThatMissesItsRateByChanceIsBuiltLarger) {
  int unlucky = 0;
  for (int first = 0; first < 5000 && unlucky < 2; first += 100) {
    const std::string keys = KeyLines(first, first + 90);
    if (Json("build - -o f --capacity 90", keys)["expected_fp_rate"] <= 0.012)
      continue;
    ++unlucky;
    EXPECT_LE(Json("build - -o f", keys)["expected_fp_rate"], 0.012);
  }
  EXPECT_GT(unlucky, 0);
}

TEST_F(FilterCommands, SizeOptionsAreObeyed) {
  Put("keys", KeyLines(0, 1000));
  const auto parameters = [&](const std::string& options) {
    return Json("build keys -o f " + options)["parameters"];
  };
  EXPECT_EQ(parameters("--fp-rate 0.001")["slots"], 14'378);
  EXPECT_EQ(parameters("--fp-rate 0.01% --capacity 10k")["slots"], 191'702);
  EXPECT_EQ(parameters("--fp-rate 0.01% --capacity 5k --load 0.5")["slots"],
            191'702);
  EXPECT_EQ(parameters("--bits-per-key 10"),
            parameters("--slots 10000 --hashes 7"));
  EXPECT_EQ(parameters("--slots 8000")["hashes"], 6);
  EXPECT_EQ(parameters("--hashes 3")["slots"], 12'365);
  for (const std::string kind :
       {"cuckoo", "perfect-hash", "fingerprint-table"}) {
    EXPECT_EQ(
        parameters("--fingerprint-bits 17 --kind " + kind)["fingerprint_bits"],
        17);
  }
  for (const std::string kind :
       {"cuckoo", "cuckoo --semi-sorted", "ribbon", "sst-bloom"}) {
    // A file has up to 40 bytes around its filter.
    const size_t bytes =
        Output("build keys -o - --bits-per-key 14 --kind " + kind).size();
    const double bits = 8.0 * (bytes - 40) / 1000;
    EXPECT_LE(bits, 14) << kind;
    EXPECT_GT(bits, 12.8) << kind;
  }
}

TEST_F(FilterCommands, InspectReadsFilterFiles) {
  Output("build --kind ribbon --bits-per-key 10 - -o f", KeyLines(0, 5000));
  const nlohmann::json file = Json("inspect f")["files"][0];
  EXPECT_EQ(file["kind"], "ribbon");
  EXPECT_EQ(file["entries"], 5000);
  EXPECT_NEAR(file["bits_per_key"], 10, 0.1);
}

TEST_F(FilterCommands, BuildSaysWhenItCouldNotUseTheKind) {
  const ProgramResult result =
      Shell("trommel build --kind ribbon --bits-per-key 0.5 - -o f",
            KeyLines(0, 2000));
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_NE(result.err.find("the filter is sst-bloom"), std::string::npos);
}

TEST_F(FilterCommands, InvertPrintsExactlyTheOtherKeys) {
  Output("build --fp-rate 1e-9 - -o f", "b\nd\n");
  EXPECT_EQ(Output("query f -", "a\nb\nB\nb \nd\nb"), "b\nd\nb\n");
  EXPECT_EQ(Output("query --invert f -", "a\nb\nB\nb \nd\nb"), "a\nB\nb \n");
}

TEST_F(FilterCommands, BinaryKeysComeOutAsTheyWentIn) {
  Output("build --fp-rate 1e-9 --hex - -o f", "ff0a22\n0x\n");
  EXPECT_EQ(Output("query --hex f -", "FF0A22\n00\n0x\n"), "ff0a22\n0x\n");
  const std::string zero_terminated("\xFF\n\"\0\0", 5);
  EXPECT_EQ(Output("query -0 f -", zero_terminated + "other"), zero_terminated);
  EXPECT_EQ(Json("query -0 f -", zero_terminated + "other"),
            nlohmann::json::parse(
                R"({"keys": ["\\xff\n\"", ""], "keys_read": 3, "count": 2})"));
  EXPECT_EQ(Json("query f -", "other")["keys"], nlohmann::json::array());
  EXPECT_EQ(Json("query --count f -", "other")["count"], 0);
}

TEST_F(FilterCommands, ValuesAreThoseThatWentIn) {
  Output("build --kind value-map --fp-rate 1e-6 - -o f",
         "a b\t 300\t\r\n \t\nc\t0\nc\t0\n");
  EXPECT_EQ(Output("query --values f -", "a b\nc\nd\n"), "a b\t300\nc\t0\n");
  Output("build --kind value-map --fingerprint-bits 0 --hex - -o f",
         "6162\t5\n");
  EXPECT_EQ(Json("query --values f -", "ab")["keys"][0]["value"], 5);
  for (const std::string kind :
       {"spectral-bloom", "fingerprint-table --multiset"}) {
    Output("build --fp-rate 1e-6 - -o f --kind " + kind, "a\nb\na\na\n");
    EXPECT_EQ(Output("query --values f -", "a\nb\nc\n"), "a\t3\nb\t1\n");
  }
}

TEST_F(FilterCommands, ValuesAreReadAsSpreadsheetsWriteThem) {
  Output("build --kind value-map --fp-rate 1e-6 - -o f",
         "\"a \"\"b\"\"\"\t\"7\"\nc\t12.0\nd\t3.00\n");
  EXPECT_EQ(Output("query --values f -", "a \"b\"\nc\nd\n"),
            "a \"b\"\t7\nc\t12\nd\t3\n");
  const std::string build = "trommel build --kind value-map - -o f";
  ExpectRefusal(build, "is a header", "name\tcount\na\t1\n");
  for (const std::string value : {"12.000", "12,000", "1.2E+04", "1.5"}) {
    ExpectRefusal(build, "line 2: the value '" + value, "a\t1\nb\t" + value);
  }
}

TEST_F(FilterCommands, AValueMapWarnsOfHexKeysButNotOfItsOwnColumns) {
  Output("build --kind value-map - -o f", "a,b\t1\nc,d\t2\n");
  const ProgramResult result =
      Shell("trommel build --kind value-map - -o f", "0x61\t1\n0x62\t2\n");
  EXPECT_NE(result.err.find("give --hex"), std::string::npos) << result.err;
}

TEST_F(FilterCommands, ADumpDrawsAWarningWhoseCommandGivesTheKeys) {
  if (Shell("command -v ldb && command -v sst_dump").exit_code != 0) {
    GTEST_SKIP() << "needs ldb and sst_dump";
  }
  const ProgramResult loaded = Shell(
      "sed 's/$/ ==> v/' | ldb --db=db --create_if_missing load --compact",
      KeyLines(0, 100));
  ASSERT_EQ(loaded.exit_code, 0) << loaded.err;
  for (const std::string dump : {"ldb scan --db=db", "ldb dump --db=db --hex",
                                 "sst_dump --command=scan --file=db"}) {
    SCOPED_TRACE(dump);
    const ProgramResult warned = Shell(dump + " | trommel build - -o f");
    EXPECT_EQ(warned.exit_code, 0);
    const size_t begin = warned.err.find('`') + 1;
    ASSERT_NE(begin, 0U) << warned.err;
    std::string advice =
        warned.err.substr(begin, warned.err.rfind('`') - begin);
    advice.replace(advice.find("PATH"), 4, "db");
    EXPECT_EQ(
        Shell(advice + " | trommel build --hex --fp-rate 1e-6 - -o f").err, "");
    EXPECT_EQ(Output("query f -", KeyLines(0, 110)), KeyLines(0, 100));
  }
}

TEST_F(FilterCommands, AStraySpaceStaysInItsKeyWithAWarning) {
  for (const auto& [kind, lines] :
       {std::pair{"bloom", "a\nb \n"}, {"value-map", "a\t1\nb \t2\n"}}) {
    const ProgramResult result =
        Shell(std::string("trommel build --fp-rate 1e-6 - -o f --kind ") + kind,
              lines);
    EXPECT_NE(result.err.find("line 2: the key begins or ends"),
              std::string::npos);
    EXPECT_EQ(Output("query f -", "a\nb\nb \n"), "a\nb \n");
  }
}

TEST_F(FilterCommands, BuildNamesEachErrorAndWritesNothing) {
  Put("keys", KeyLines(0, 100));
  const std::pair<const char*, const char*> cases[] = {
      {"keys -o f --kind blom", "'blom' is not one of bloom, cuckoo, ribbon"},
      {"keys -o f --fp-rate 1", "--fp-rate: '1'"},
      {"keys -o f --fp-rate 0.1 --bits-per-key 8", "excludes"},
      {"keys -o f --bits-per-key nan", "--bits-per-key: 'nan'"},
      {"keys -o f --kind cuckoo --bits-per-key 2", "needs at least"},
      {"keys -o f --kind cuckoo --capacity 10", "larger --capacity"},
      {"keys -o f --kind ribbon --capacity 10", "'--capacity' does not apply"},
      {"keys -o f --kind ribbon --fp-rate 1e-30", "cannot reach"},
      {"keys -o f --kind bloom-cascade", "needs --universe"},
      {"- -o f --kind bloom-cascade --universe -", "only once"},
      {"keys -o f --kind invertible-table --key-bytes 4", "line 11"},
      {"keys -o f --kind invertible-table --hashes 8", "needs --slots"},
      {"keys -o f --kind value-map", "keys: line 1: no tab"},
      {"keys -o f --hex", "keys: line 1: not hex"},
      {"keys -o f --fp-rat 0.1", "--fp-rat"},
      {"keys -o keys", "its own keys"},
      {"keys -o - --json", "standard output"},
      {"missing -o f", "missing: cannot open"},
      {". -o f", "Is a directory"}};
  for (const auto& [arguments, message] : cases) {
    ExpectRefusal(std::string("trommel build ") + arguments, message);
  }
  ExpectRefusal("trommel build --kind value-map - -o f",
                "line 2: the value '-1'", "a\t1\nb\t-1\n");
  ExpectRefusal("trommel build --kind value-map - -o f", "lines 1 and 4",
                "a\t1\nb\t1\n\na\t2\n");
}

TEST_F(FilterCommands, ADamagedFilterFileIsAnErrorAndNotAnAnswer) {
  Put("keys", KeyLines(0, 100));
  std::string bytes = Output("build keys -o /dev/stdout");
  Put("whole", bytes);
  EXPECT_EQ(Output("query --count - keys", bytes), "100\n");
  Put("cut", bytes.substr(0, bytes.size() - 1));
  bytes[bytes.size() / 2] ^= 1;
  Put("flipped", bytes);
  ExpectRefusal("trommel query cut keys", "cut: ");
  ExpectRefusal("trommel add flipped keys", "flipped: ");
  ExpectRefusal("trommel query keys whole", "keys: not a filter file");
}

TEST_F(FilterCommands, AFailedWriteIsAnErrorAndAClosedPipeIsQuiet) {
  Put("keys", KeyLines(0, 30'000));
  Output("build keys -o f");
  ExpectRefusal("trommel query f keys >/dev/full",
                "standard output: cannot write");
  ExpectRefusal("trommel plan --keys 1 >/dev/full",
                "standard output: cannot write");
  EXPECT_EQ(Output("query f keys | head -n 1"), "key0\n");
}

TEST_F(FilterCommands, EveryCommandHasHelpWithExamples) {
  for (const std::string command : {"", "build", "query", "add", "remove",
                                    "merge", "diff", "plan", "curves"}) {
    EXPECT_NE(Output(command + " --help").find("Examples:\n  trommel "),
              std::string::npos)
        << command;
  }
  for (const std::string command : {"build", "plan"}) {
    EXPECT_NE(Output(command + " --help").find("trommel.bloom"),
              std::string::npos);
  }
  EXPECT_EQ(Output("--version").find("trommel 1."), 0);
  ExpectRefusal("trommel", "trommel --help");
  ExpectRefusal("trommel biuld", "'biuld'");
}

}  // namespace
}  // namespace trommel::test
