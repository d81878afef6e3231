// What the reports of several benchmarks have in common.
#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "bench/common/policies.h"
#include "bench/reads/lookups.h"
#include "bench/reads/settings.h"
#include "bench/reads/tree.h"
#include "bench/scenes/run_scene.h"
#include "tools/common/chart.h"

namespace trommel::bench {

using Json = nlohmann::ordered_json;

// "RocksDB 7.8.3, 1,700,000 keys in 340 flushes".
std::string DescribeLoad(const Settings& settings);
// "2 sorted runs: L5 10.0%, L6 90.0%".
std::string DescribeRuns(const Tree& tree);
// A table for each policy, of its sorted runs at the last checkpoint.
std::string DescribeRuns(const SceneReport& report);
// "skewed lookups, of which 90% find their key".
std::string DescribeLookups(const Scene& scene);

Json SettingsJson(const Settings& settings);
Json PolicyJson(const Policy& policy);
// Without its checkpoints.
Json SceneOutcomeJson(const SceneOutcome& outcome);
Json RunsJson(const Tree& tree);
Json TallyJson(const Tally& tally);

// Reads are for one lookup, and are drawn for 1,000.
tools::Bar ReadsBar(const std::string& label, const Policy& policy,
                    double reads, double bits_per_key);
void MarkLimit(double reads, double bits_per_key, tools::BarChart& chart);

// One SVG that holds `charts`, from tools::RenderSvg, in rows.
std::string JoinCharts(const std::vector<std::string>& charts, size_t columns);

}  // namespace trommel::bench
