// Runs the filter commands on files in a temporary directory.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "tests/support/temp_dir.h"
#include "tests/tools/files.h"
#include "tests/tools/run_program.h"

namespace trommel::test {

// The lines "key<first>" to "key<end - 1>".
inline std::string KeyLines(int first, int end) {
  std::string lines;
  for (int i = first; i < end; ++i) lines += "key" + std::to_string(i) + "\n";
  return lines;
}

inline int LineCount(const std::string& text) {
  return std::count(text.begin(), text.end(), '\n');
}

class FilterCommands : public testing::Test {
 protected:
  // A shell script, run in the directory, in which `trommel` is the command.
  ProgramResult Shell(const std::string& script,
                      const std::string& input = {}) const {
    return RunProgram(
        {"sh", "-c", R"(cd "$1" && PATH="${0%/*}:$PATH" && )" + script,
         TrommelPath(), directory_.path()},
        input);
  }

  // The output of a command that must succeed with no warning.
  std::string Output(const std::string& arguments,
                     const std::string& input = {}) const {
    const ProgramResult result = Shell("trommel " + arguments, input);
    EXPECT_EQ(result.exit_code, 0) << arguments;
    EXPECT_EQ(result.err, "") << arguments;
    return result.out;
  }

  nlohmann::json Json(const std::string& arguments,
                      const std::string& input = {}) const {
    return nlohmann::json::parse(Output(arguments + " --json", input));
  }

  // The script must end with that code, say `message`, and change no file.
  void ExpectRefusal(const std::string& script, const std::string& message,
                     const std::string& input = {}, int exit_code = 2) const {
    const std::string before = Snapshot();
    const ProgramResult result = Shell(script, input);
    EXPECT_EQ(result.exit_code, exit_code) << script;
    EXPECT_NE(result.err.find(message), std::string::npos) << script << "\n"
                                                           << result.err;
    EXPECT_TRUE(Snapshot() == before) << script;
  }

  void Put(const std::string& name, const std::string& contents) const {
    PutFile(directory_ / name, contents);
  }
  std::string Get(const std::string& name) const {
    return GetFile(directory_ / name);
  }

 private:
  std::string Snapshot() const {
    std::string all;
    for (const std::string& name : NamesIn(directory_.path()))
      all += name + Get(name);
    return all;
  }

  TempDir directory_;
};

}  // namespace trommel::test
