// The flags of trommel-bench.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "bench/scenes/scene.h"

namespace trommel::bench {

struct Request {
  // What the flags set. Each scene begins with this.
  Scene scene;
  std::vector<std::string> scenes;
  bool headline = false;
  bool pressure = false;
  bool json = false;
  bool verbose = false;
  std::optional<std::string> svg_path;
};

void AddFlags(CLI::App& app, Request& request);

// The scene of this name, with the flags applied. Throws an Error for flags
// that do not go with it.
Scene SceneOf(const CLI::App& app, const Request& request,
              const std::string& name);

// Throws an Error for flags that do not go together.
void CheckRequest(const Request& request);

}  // namespace trommel::bench
