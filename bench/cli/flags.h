// The flags of trommel-bench.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "bench/reads/settings.h"

namespace trommel::bench {

struct Request {
  Settings settings;
  std::vector<std::string> scenes;
  bool headline = false;
  bool pressure = false;
  bool json = false;
  bool verbose = false;
  std::optional<std::string> svg_path;
};

void AddFlags(CLI::App& app, Request& request);

// Throws an Error for flags that do not go together.
void CheckRequest(const CLI::App& app, const Request& request);

}  // namespace trommel::bench
