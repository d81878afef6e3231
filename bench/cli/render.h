// Each benchmark's report as text, JSON and a chart.
#pragma once

#include <string>
#include <vector>

#include "bench/reads/benchmark.h"
#include "bench/reads/pressure.h"
#include "bench/scenes/headline.h"
#include "bench/scenes/run_scene.h"

namespace trommel::bench {

// `verbose` adds each policy's sorted runs.
std::string RenderText(const Report& report, bool verbose);
std::string RenderJson(const Report& report);
std::string RenderChart(const Report& report);

std::string RenderText(const std::vector<SceneReport>& reports, bool verbose);
std::string RenderJson(const std::vector<SceneReport>& reports);
std::string RenderChart(const std::vector<SceneReport>& reports);

std::string RenderText(const std::vector<Headline>& headlines, bool verbose);
std::string RenderJson(const std::vector<Headline>& headlines);
std::string RenderChart(const std::vector<Headline>& headlines);

std::string RenderText(const PressureReport& report, bool verbose);
std::string RenderJson(const PressureReport& report);
std::string RenderChart(const PressureReport& report);

}  // namespace trommel::bench
