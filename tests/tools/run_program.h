// Runs a built program as a user would.
#pragma once

#include <string>
#include <vector>

namespace trommel::test {

struct ProgramResult {
  // 128 and the signal's number if a signal ended it, as in a shell.
  int exit_code = 0;
  std::string out;
  std::string err;
};

// arguments[0] is a path, or a name to look up in PATH. `input` is the
// program's standard input. Safe to call from several threads.
ProgramResult RunProgram(const std::vector<std::string>& arguments,
                         const std::string& input = {});

// The same for the `trommel` command of this build, or for the one that the
// environment variable TROMMEL_COMMAND names.
ProgramResult RunTrommel(std::vector<std::string> arguments,
                         const std::string& input = {});
std::string TrommelPath();

}  // namespace trommel::test
