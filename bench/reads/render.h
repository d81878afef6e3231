// A report as text, JSON and a chart.
#pragma once

#include <string>

#include "bench/reads/benchmark.h"
#include "bench/scenes/run_scene.h"

namespace trommel::bench {

// `verbose` adds each policy's sorted runs.
std::string RenderText(const Report& report, bool verbose);
std::string RenderJson(const Report& report);
std::string RenderChart(const Report& report);

std::string RenderText(const std::vector<SceneReport>& reports, bool verbose);
std::string RenderJson(const std::vector<SceneReport>& reports);

}  // namespace trommel::bench
