// Each form of report as text, JSON and a chart.
#pragma once

#include <string>
#include <vector>

#include "bench/cli/parts.h"
#include "bench/scenes/equal_memory.h"
#include "bench/scenes/run_scene.h"

namespace trommel::bench {

struct Rendering {
  std::string text;
  Json json;
  std::string chart;
};

Rendering RenderTree(const SceneReport& report);
Rendering RenderPressure(const SceneReport& report);
Rendering RenderScenes(const std::vector<SceneReport>& reports);
Rendering RenderHeadline(const std::vector<SceneReport>& reports);
Rendering RenderComparisons(const std::vector<Comparison>& comparisons);

}  // namespace trommel::bench
