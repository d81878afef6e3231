// The flags that both benchmarks have.
#pragma once

#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "bench/common/work_dir.h"

namespace trommel::bench {

// Unlike CLI::Range, refuses NaN.
inline CLI::Validator Between(double low, double high) {
  const CLI::Range range(low, high);
  return {[range](const std::string& text) {
            return std::isnan(std::strtod(text.c_str(), nullptr))
                       ? text + " is not a number"
                       : range(text);
          },
          ""};
}

inline void AddPolicyFlags(CLI::App& app, std::vector<std::string>& policies,
                           double& bits_per_key, bool& listener) {
  app.add_option("--policy", policies,
                 "Compare this in place of the default policies: none, "
                 "builtin-bloom, builtin-ribbon or any policy string. "
                 "Repeat it for each")
      ->allow_extra_args(false);
  app.add_option("--bits-per-key", bits_per_key,
                 "Stored bits per key of the default policies, builtin-bloom "
                 "and builtin-ribbon")
      ->check(Between(1, 32))
      ->capture_default_str();
  app.add_flag_callback(
      "--no-listener", [&] { listener = false; },
      "Give Trommel its policy string alone, without its listener");
}

inline void AddWorkspaceFlags(CLI::App& app, Workspace& workspace) {
  app.add_option("--dir", workspace.parent,
                 "Make the temporary directory inside this one, not in TMPDIR")
      ->type_name("DIR");
  app.add_flag("--keep", workspace.keep, "Keep the databases, and say where");
}

}  // namespace trommel::bench
