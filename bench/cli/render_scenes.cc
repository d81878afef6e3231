#include <fmt/core.h>

#include "bench/cli/render.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

Json LoadJson(const FileLoad& load) {
  return {{"level", load.level},
          {"entries", load.entries},
          {"bits_per_key", load.bits_per_key()},
          {"misses_per_1000", 1000 * load.misses},
          {"reads_per_1000", 1000 * load.wasted_reads}};
}

Json CheckpointJson(const Scene& scene, const Checkpoint& checkpoint) {
  Json runs = Json::array();
  for (const std::vector<FileLoad>& files : checkpoint.runs) {
    Json run = LoadJson(Sum(files));
    run["store"] = scene.stores[files[0].id.first].name;
    for (const FileLoad& file : files) {
      run["files"].push_back(LoadJson(file));
      run["files"].back()["number"] = file.id.second;
    }
    runs.push_back(run);
  }
  const FileLoad total = checkpoint.Total();
  const Tally counted = checkpoint.counted.Total();
  return {
      {"flushes", checkpoint.flushes},
      {"bits_per_key", total.bits_per_key()},
      {"filter_bytes", total.filter_bytes},
      {"reads_per_1000", 1000 * total.wasted_reads},
      {"block_reads_per_1000", 1000 * counted.PerLookup(counted.block_reads())},
      {"limit_per_1000", 1000 * checkpoint.Limit(scene.bits_per_key)},
      {"runs", runs}};
}

std::vector<std::string> FiguresRow(const std::string& scene,
                                    const std::string& label,
                                    const Figures& figures) {
  return {scene,
          label,
          fmt::format("{:.2f}", figures.bits_per_key),
          fmt::format("{:.2f}", figures.highest_bits_per_key),
          tools::FormatNumber(figures.filter_bytes / 1024),
          tools::FormatNumber(figures.highest_filter_bytes / 1024.0),
          tools::FormatNumber(1000 * figures.block_reads),
          tools::FormatNumber(1000 * figures.wasted_reads)};
}

std::string ScenesText(const std::vector<SceneReport>& reports) {
  const Scene& first = reports.front().scene;
  tools::Table table = {{{"Scene", tools::Align::kLeft},
                         {"Policy", tools::Align::kLeft},
                         {"Bits/key"},
                         {"Highest"},
                         {"KiB"},
                         {"Highest"},
                         {"All reads"},
                         {"Wasted"},
                         {"Error"},
                         {"Limit"},
                         {"x limit"}}};
  if (first.direct_io) {
    table.columns.insert(table.columns.end(), {{"Lookups/s"}, {"p99 us"}});
  }
  for (const auto& [scene, outcomes] : reports) {
    for (const Outcome& outcome : outcomes) {
      std::vector<std::string>& row = table.rows.emplace_back(
          FiguresRow(scene.name, outcome.policy().name, outcome));
      row.push_back(fmt::format("{:.1f}%", 100 * outcome.error));
      // It is next to nothing where an unread store can give up all its bits.
      const bool has_limit = outcome.limit > 0 && scene.stores.size() == 1;
      for (const double figure :
           {1000 * outcome.limit, outcome.ratio_to_limit()}) {
        row.push_back(has_limit ? tools::FormatNumber(figure) : "-");
      }
      for (const Visit& visit : outcome.visits) {
        row.push_back(tools::FormatNumber(visit.lookups.lookups_per_second));
        row.push_back(tools::FormatNumber(visit.lookups.p99_micros));
      }
      if (scene.stores.size() == 1) continue;
      for (size_t i = 0; i < scene.stores.size(); ++i) {
        table.rows.push_back(
            FiguresRow("", "  " + scene.stores[i].name, outcome.stores[i]));
        table.rows.back().resize(table.columns.size());
      }
    }
  }
  return fmt::format(
      "{}\nMeans over {} checkpoints\n\n{}\n"
      "Reads are for 1,000 lookups. All reads: blocks of any kind that the "
      "cache lacked.\nWasted: data blocks that lacked the key. Limit: the "
      "fewest of those that any\nfilters of {:g} bits per key allow in these "
      "files.\n",
      DescribeLoad(first), reports.front().outcomes[0].checkpoints.size(),
      table.Render(), first.bits_per_key);
}

}  // namespace

Rendering RenderScenes(const std::vector<SceneReport>& reports) {
  Json json = SceneJson(reports.front().scene);
  std::vector<std::string> charts;
  for (const SceneReport& report : reports) {
    const Scene& scene = report.scene;
    Json results = Json::array();
    for (const Outcome& outcome : report.outcomes) {
      results.push_back(OutcomeJson(scene, outcome));
      for (const Checkpoint& checkpoint : outcome.checkpoints) {
        results.back()["checkpoints"].push_back(
            CheckpointJson(scene, checkpoint));
      }
    }
    json["scenes"].push_back({{"scene", scene.name},
                              {"keys", scene.keys},
                              {"flushes", scene.flushes},
                              {"results", results}});
    charts.push_back(WastedReadsChart(report));
  }
  return {ScenesText(reports), json, JoinCharts(charts, 1)};
}

}  // namespace trommel::bench
