#include <fmt/core.h>

#include "bench/cli/render.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

std::string TitleOf(const Scene& scene) {
  return fmt::format("{}, {} of cache",
                     scene.stores.size() == 1 ? "One store" : "Five stores",
                     tools::FormatSize(scene.CacheBytes()));
}

}  // namespace

Rendering RenderHeadline(const std::vector<SceneReport>& reports) {
  tools::Table table = {{{"Scene", tools::Align::kLeft},
                         {"Policy", tools::Align::kLeft},
                         {"Filters, KiB"},
                         {"Block reads"},
                         {"Lookups/s"},
                         {"p99 us"}}};
  Json json = SceneJson(reports.front().scene);
  std::vector<std::string> charts;
  for (const auto& [scene, outcomes] : reports) {
    tools::BarChart chart = {TitleOf(scene), {"Block reads for 1,000 lookups"}};
    Json results = Json::array();
    for (const Outcome& outcome : outcomes) {
      const std::string& name = outcome.policy().name;
      const std::string memory =
          tools::FormatNumber(outcome.filter_bytes / 1024);
      const std::string reads = tools::FormatNumber(1000 * outcome.block_reads);
      std::vector<std::string>& row = table.rows.emplace_back();
      row = {results.empty() ? TitleOf(scene) : "", name, memory, reads};
      for (const Visit& visit : outcome.visits) {
        row.push_back(tools::FormatNumber(visit.lookups.lookups_per_second));
        row.push_back(tools::FormatNumber(visit.lookups.p99_micros));
      }
      row.resize(table.columns.size(), "-");
      chart.bars.push_back({name, 1000 * outcome.block_reads,
                            fmt::format("{}, in {} KiB", reads, memory),
                            ColorOf(outcome.policy())});
      results.push_back(OutcomeJson(scene, outcome));
    }
    json["headline"].push_back({{"scene", scene.name},
                                {"keys", scene.keys},
                                {"flushes", scene.flushes},
                                {"results", results}});
    charts.push_back(tools::RenderSvg(chart));
  }
  return {
      fmt::format(
          "{}\nFilters, indexes and data share one block cache\n\n{}\n"
          "Block reads: of every kind, for 1,000 lookups. Lookups are timed "
          "on one thread,\nwith direct I/O.\n",
          DescribeLoad(reports.front().scene), table.Render()),
      json, JoinCharts(charts, 1)};
}

}  // namespace trommel::bench
