// Reports as JSON, as text and as charts. Each list holds scenes of one form.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "bench/scenes/equal_memory.h"
#include "bench/scenes/run_scene.h"

namespace trommel::bench {

using Json = nlohmann::ordered_json;

// What the top level of every document has.
Json SettingsJson(const Scene& scene);
// One scene and its results. The tables are drawn from these.
Json ReportJson(const SceneReport& report);
Json ComparisonJson(const Comparison& comparison);
// Each sorted run, from the newest.
Json RunsJson(const Scene& scene, const Checkpoint& checkpoint);

// "RocksDB 7.8.3, 1,700,000 keys in 340 flushes".
std::string DescribeLoad(const Scene& scene);
// "skewed lookups, of which 90% find their key".
std::string DescribeLookups(const Scene& scene);
// "Five stores, 3.81 MiB of cache".
std::string DescribeStores(const Scene& scene);
// The policy's name, and what its filters hold if that differs.
std::string LabelOf(const Scene& scene, const Outcome& outcome);

std::string ReportsText(const std::vector<SceneReport>& reports);
std::string HeadlineText(const std::vector<SceneReport>& reports);
std::string ComparisonText(const Comparison& comparison);
// A table for each policy, of its sorted runs at the last checkpoint.
std::string RunsText(const SceneReport& report);

std::string ReportsChart(const std::vector<SceneReport>& reports);
std::string HeadlineChart(const std::vector<SceneReport>& reports);

}  // namespace trommel::bench
