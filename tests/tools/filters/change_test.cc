#include "tests/tools/filters/command_fixture.h"
#include "tools/filters/kinds.h"

namespace trommel::test {
namespace {

TEST_F(FilterCommands, AddAndMergeKeepOldAndNewKeys) {
  Put("old", KeyLines(0, 300));
  Put("new", KeyLines(300, 600));
  for (const tools::FilterKind& kind : tools::FilterKinds()) {
    if (!kind.Supports("add")) continue;
    SCOPED_TRACE(kind.name);
    const std::string build = "build --capacity 600 --kind " + kind.name;
    Output(build + " old -o f");
    if (kind.Supports("merge")) {
      Output(build + " new -o merged");
      Output("merge f merged -o merged");
    }
    EXPECT_EQ(Json("add f new")["keys_read"], 300);
    EXPECT_EQ(Output("query --invert f -", KeyLines(0, 600)), "");
    if (kind.Supports("merge")) {
      EXPECT_EQ(Output("query --invert merged -", KeyLines(0, 600)), "");
    }
  }
}

TEST_F(FilterCommands, RemoveUndoesAddAndKeepsEveryOtherKey) {
  // At this rate many of the two sets' keys collide, and those added repeat.
  Put("kept", KeyLines(0, 1000));
  Put("passing", KeyLines(1000, 2000) + KeyLines(1000, 1500));
  for (const std::string kind :
       {"cuckoo", "counting-bloom", "spectral-bloom",
        "fingerprint-table --multiset", "invertible-table"}) {
    SCOPED_TRACE(kind);
    Output("build --capacity 2200 --fp-rate 0.1 kept -o f --kind " + kind);
    const std::string before = Output("query --count f passing");
    Output("add f passing");
    EXPECT_EQ(Json("remove f passing")["keys_absent"], 0);
    EXPECT_EQ(Output("query --invert f kept"), "");
    // A cuckoo filter's keys may have moved, but only within their two buckets.
    EXPECT_NEAR(std::stoi(Output("query --count f passing")), std::stoi(before),
                5);
  }
}

TEST_F(FilterCommands, RemovingKeysThatWereNeverAddedChangesNothing) {
  for (const std::string kind :
       {"cuckoo", "counting-bloom", "invertible-table"}) {
    Output("build --capacity 2000 - -o f --kind " + kind, KeyLines(0, 1000));
    ExpectRefusal("trommel remove f -", "f is unchanged", KeyLines(990, 3000),
                  1);
  }
  Output("build --kind cuckoo --fp-rate 1e-6 - -o f", "a\nb\n");
  ExpectRefusal("trommel remove f -", "line 3 of standard input", "a\n\nc\n",
                1);
  const ProgramResult forced =
      Shell("trommel remove --skip-absent f -", "a\nc\n");
  EXPECT_EQ(forced.exit_code, 0);
  EXPECT_NE(forced.err.find("warning"), std::string::npos);
  EXPECT_EQ(Output("query f -", "a\nb\nc\n"), "b\n");
}

TEST_F(FilterCommands, AFailedAddOrRemoveLeavesTheOldFileWhole) {
  Output("build --kind cuckoo --capacity 5000 - -o f", KeyLines(0, 4000));
  ExpectRefusal("trommel add f -", "filter is full", KeyLines(4000, 8000));
  for (const std::string command : {"add", "remove"}) {
    ExpectRefusal("trommel " + command + " --hex f -", "line 2",
                  "6b657930\nkey\n");
    ExpectRefusal("ulimit -f 2 && trommel " + command + " f -",
                  "File too large", "key0\n");
  }
}

TEST_F(FilterCommands, AKilledAddLeavesTheOldFileWholeAndUnlocked) {
  Put("keys", KeyLines(0, 30'000));
  Output("build --capacity 1e5 - -o f", "first\n");
  // The keys overflow the pipe, so the command is under way when cat ends.
  ExpectRefusal(
      "mkfifo pipe; trommel add f pipe & exec 3>pipe; cat keys >&3; rm pipe; "
      "kill -KILL $!; wait $!",
      "", "", 137);
  Output("add f keys");
}

TEST_F(FilterCommands, AClosedStreamNeverSendsTextIntoTheFilter) {
  Output("build --kind cuckoo --fp-rate 1e-6 --capacity 10 - -o f", "old\n");
  Shell("trommel remove f - 2>&-", "absent\n");
  Shell("trommel add f - >&-", "new\n");
  EXPECT_EQ(Output("query f -", "old\nnew\n"), "old\nnew\n");
}

TEST_F(FilterCommands, ConcurrentAddsKeepEachOthersKeys) {
  Output("build --capacity 1e6 - -o f");
  for (int i = 0; i < 8; ++i) {
    Put("keys" + std::to_string(i), KeyLines(2000 * i, 2000 * (i + 1)));
  }
  EXPECT_EQ(Shell("for keys in keys?; do trommel add f $keys & done; wait").err,
            "");
  EXPECT_EQ(Output("query --count f -", KeyLines(0, 16'000)), "16000\n");
}

TEST_F(FilterCommands, AnOverfullBloomFilterWarnsAndLosesNothing) {
  Output("build - -o f", KeyLines(0, 1000));
  EXPECT_NE(Shell("trommel add f -", KeyLines(1000, 2000)).err.find("overfull"),
            std::string::npos);
  EXPECT_EQ(Output("query --invert f -", KeyLines(0, 2000)), "");
}

TEST_F(FilterCommands, KindsRefuseWhatTheyCannotDo) {
  Put("keys", KeyLines(0, 100));
  Output("build keys -o bloom");
  Output("build keys -o larger --capacity 200");
  Output("build keys -o ribbon --kind ribbon");
  Output("build keys -o set --kind fingerprint-table");
  Output("build keys -o spectral --kind spectral-bloom --minimal-increase");
  const std::pair<const char*, const char*> cases[] = {
      {"add ribbon keys", "'add' does not apply to the kind ribbon"},
      {"add bloom keys --hops 1", "it is for attenuated-bloom"},
      {"add - keys <bloom", "in place"},
      {"add bloom keys >>bloom", "in place"},
      {"add missing keys", "missing: cannot open"},
      {"remove bloom keys", "it is for cuckoo, counting-bloom"},
      {"remove set keys", "--multiset"},
      {"remove spectral keys", "--minimal-increase"},
      {"query bloom keys --values", "value-map"},
      {"merge bloom -o f", "two or more"},
      {"merge bloom larger -o bloom", "--capacity"},
      {"merge bloom set -o f", "bloom and fingerprint-table"},
      {"merge ribbon ribbon -o f", "'merge' does not apply"},
      {"merge set set --intersect -o f", "'--intersect' does not apply"},
      {"diff bloom bloom", "it is for invertible-table"}};
  for (const auto& [arguments, message] : cases) {
    ExpectRefusal(std::string("trommel ") + arguments, message);
  }
}

TEST_F(FilterCommands, IntersectKeepsTheCommonKeys) {
  Output("build --capacity 100 - -o one", "a\nb\n");
  Output("build --capacity 100 - -o other", "b\nc\n");
  Output("merge --intersect one other -o f");
  EXPECT_EQ(Output("query f -", "a\nb\nc\n"), "b\n");
}

TEST_F(FilterCommands, ANeighboursKeysAreOneHopFurtherAway) {
  const std::string build =
      "build --kind attenuated-bloom --capacity 100 --depth 3 - -o ";
  Output(build + "own", "here\n");
  Output(build + "peer", "near\nhere\n");
  Output("add peer - --hops 1", "far\n");
  Output("add peer - --hops 2", "beyond\n");
  ExpectRefusal("trommel add peer - --hops 3", "hops", "lost\n");
  Output("merge --neighbours own peer -o f");
  EXPECT_EQ(Output("query --values f -", "here\nnear\nfar\nbeyond\n"),
            "here\t0\nnear\t1\nfar\t2\n");
}

TEST_F(FilterCommands, DiffListsWhatEachSetAloneHas) {
  const std::string build = "build --kind invertible-table --capacity 20 - -o ";
  Output(build + "one", KeyLines(0, 3000) + "key7\n");
  Output(build + "other", KeyLines(2, 3001));
  EXPECT_EQ(Output("diff one one"), "");
  const ProgramResult result = Shell("trommel diff one other");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "< key0\n< key1\n> key3000\n");
  const auto json =
      nlohmann::json::parse(Shell("trommel diff one other --hex --json").out);
  EXPECT_EQ(json["complete"], true);
  EXPECT_EQ(json["entries"][0],
            (nlohmann::json{{"key", "6b657930"}, {"copies", 1}}));

  Output(build + "distant", KeyLines(500, 3000));
  ExpectRefusal("trommel diff one distant", "incomplete");
  Output(build + "wider --key-bytes 64", "a\n");
  ExpectRefusal("trommel diff one wider", "--key-bytes");
}

}  // namespace
}  // namespace trommel::test
