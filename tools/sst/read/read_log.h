// What a command has read, and what it could not.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace trommel::tools::sst {

struct Problem {
  std::string path;
  // The same for every path that has the same cause.
  std::string message;
};

// How much a conclusion rests on.
struct Coverage {
  bool complete() const {
    return files_read == files && unread_directories == 0;
  }
  bool rests_on_nothing() const { return files_read == 0 && !complete(); }

  uint64_t databases = 0;
  // The SST files that bear on the conclusion, and those that were read.
  uint64_t files = 0;
  uint64_t files_read = 0;
  uint64_t unread_directories = 0;
};

struct ReadLog {
  Coverage coverage;
  // Why a path was left out of a report, or is in it only in part.
  std::vector<Problem> problems;
  // What could not be learned about a path, and what was done instead.
  std::vector<Problem> warnings;
};

// Problems that share a message, in the order of the first of each.
std::vector<std::string> OneLinePerCause(const std::vector<Problem>& problems);

// "a", "a and b", or "a, b, c and 4 more".
std::string ListSome(const std::vector<std::string>& names, size_t most = 3);

}  // namespace trommel::tools::sst
