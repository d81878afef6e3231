// The flags that the user passes on to db_bench.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace trommel::bench {

struct PassedFlags {
  // Without --options_file, which is held apart.
  std::vector<std::string> arguments;
  std::optional<std::string> options_file;
};

// Throws an Error for a flag that could not take effect, or that would let
// db_bench clear a directory of the user's.
PassedFlags ScreenFlags(const std::vector<std::string>& arguments);

}  // namespace trommel::bench
