// What several forms of report have in common.
#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "bench/scenes/run_scene.h"
#include "tools/common/chart.h"

namespace trommel::bench {

using Json = nlohmann::ordered_json;

// "RocksDB 7.8.3, 1,700,000 keys in 340 flushes".
std::string DescribeLoad(const Scene& scene);
// "skewed lookups, of which 90% find their key".
std::string DescribeLookups(const Scene& scene);
// A table for each policy, of its sorted runs at the last checkpoint.
std::string DescribeRuns(const SceneReport& report);
// The policy's name, and what its filters hold if that differs.
std::string LabelOf(const Scene& scene, const Outcome& outcome);

Json SceneJson(const Scene& scene);
Json PolicyJson(const Policy& policy);
Json OutcomeJson(const Scene& scene, const Outcome& outcome);
// Of the last checkpoint.
Json RunsJson(const Outcome& outcome);
Json LookupsJson(const Measurement& lookups);

// Grey for no filter, blue for Trommel's and orange for the others.
size_t ColorOf(const Policy& policy);
// The wasted reads of each policy, and the limit.
std::string WastedReadsChart(const SceneReport& report);
// One SVG that holds `charts`, from tools::RenderSvg, in rows.
std::string JoinCharts(const std::vector<std::string>& charts, size_t columns);

}  // namespace trommel::bench
