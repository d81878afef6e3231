// The filter commands under a limit on their address space.

#include "tests/tools/filters/command_fixture.h"

namespace trommel::test {
namespace {

class FilterMemory : public FilterCommands {
 protected:
  // Allows 16 to 24 MiB more than the command needs for one key.
  void SetUp() override {
    constexpr int kStepKib = 8 << 10;
    for (int kib = kStepKib; kib < 1 << 20; kib += kStepKib) {
      if (Shell(Limit(kib) + "trommel build - -o /dev/null)", "a").exit_code ==
          0) {
        limit_kib_ = kib + 2 * kStepKib;
        return;
      }
    }
    GTEST_SKIP() << "a sanitized command cannot run under ulimit -v";
  }

  std::string Limited(const std::string& arguments) const {
    return Limit(limit_kib_) + "trommel " + arguments + ")";
  }

 private:
  static std::string Limit(int kib) {
    return "(ulimit -c 0 && ulimit -v " + std::to_string(kib) + " && ";
  }

  int limit_kib_ = 0;
};

// Held as 8-byte hashes, these lines alone would pass the limit.
TEST_F(FilterMemory, FollowsTheDistinctKeysAndNotTheLines) {
  const std::string lines = "yes 'a\t1\nb\t2' | head -n 3200000 | ";
  Put("keys", "a\t1\n");
  for (const std::string arguments :
       {"build - -o f --kind bloom", "build - -o f --kind ribbon",
        "build - -o f --kind value-map",
        "build keys -o f --kind bloom-cascade --universe -",
        "build - -o f --kind invertible-table --capacity 10", "add f -",
        "remove f -", "build - -o f --kind cuckoo --capacity 10", "add f -",
        "remove f -",
        "build - -o f --kind fingerprint-table --multiset --fp-rate 1e-6",
        "remove f -", "add f -"}) {
    const ProgramResult result = Shell(lines + Limited(arguments));
    ASSERT_EQ(result.exit_code, 0) << arguments << ": " << result.err;
  }
  EXPECT_EQ(Output("query --values f keys"), "a\t1\t1600000\n");
}

TEST_F(FilterMemory, RunningOutNamesTheInputAndAWayOutThatWorks) {
  const std::string lines = "seq 3000000 | ";
  Put("keys", "a\n");
  Output("build keys -o cuckoo --kind cuckoo");
  Output("build keys -o large --capacity 20M");
  const std::string too_many =
      "standard input: out of memory for its distinct keys; ";
  const std::pair<const char*, std::string> cases[] = {
      {"build - -o f", too_many + "give a --capacity"},
      {"build - -o f --kind ribbon", too_many + "split it"},
      {"build keys -o f --kind bloom-cascade --universe -",
       too_many + "split it"},
      {"add cuckoo -", "cuckoo is unchanged: " + too_many + "split it"},
      {"remove cuckoo -", "cuckoo is unchanged: " + too_many + "split it"},
      {"build - -o f --capacity 1e9",
       "--capacity 1,000,000,000: out of memory"},
      {"build keys -o f --capacity 1e9 --kind cuckoo", "lower its --capacity"},
      {"query large -", "large: out of memory while loading it"}};
  for (const auto& [arguments, message] : cases) {
    ExpectRefusal(lines + Limited(arguments), message);
  }
  EXPECT_EQ(Shell(lines + Limited("build - -o f --capacity 3M")).exit_code, 0);
}

}  // namespace
}  // namespace trommel::test
