#include <fmt/core.h>

#include <algorithm>

#include "bench/cli/parts.h"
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

Json CheckpointJson(const Checkpoint& checkpoint, double bits_per_key) {
  Json runs = Json::array();
  for (const std::vector<FileLoad>& files : checkpoint.runs) {
    Json run = LoadJson(Sum(files));
    for (const FileLoad& file : files) {
      run["files"].push_back(LoadJson(file));
      run["files"].back()["number"] = file.number;
    }
    runs.push_back(run);
  }
  const FileLoad total = checkpoint.Total();
  return {{"flushes", checkpoint.flushes},
          {"bits_per_key", total.bits_per_key()},
          {"reads_per_1000", 1000 * total.wasted_reads},
          {"limit_per_1000", 1000 * checkpoint.Limit(bits_per_key)},
          {"runs", runs}};
}

}  // namespace

std::string RenderJson(const std::vector<SceneReport>& reports) {
  Json json = SettingsJson(reports.front().settings);
  for (const SceneReport& report : reports) {
    Json results = Json::array();
    for (const SceneOutcome& outcome : report.outcomes) {
      results.push_back(SceneOutcomeJson(outcome));
      for (const Checkpoint& checkpoint : outcome.checkpoints) {
        results.back()["checkpoints"].push_back(
            CheckpointJson(checkpoint, report.settings.bits_per_key));
      }
    }
    json["scenes"].push_back(
        {{"scene", report.settings.scene->name}, {"results", results}});
  }
  return json.dump(2) + "\n";
}

std::string RenderText(const std::vector<SceneReport>& reports, bool verbose) {
  tools::Table table = {{{"Scene", tools::Align::kLeft},
                         {"Policy", tools::Align::kLeft},
                         {"Bits/key"},
                         {"Highest"},
                         {"Reads/1000"},
                         {"Error"},
                         {"Limit"},
                         {"x limit"},
                         {"Lost keys"}}};
  std::string runs;
  for (const SceneReport& report : reports) {
    for (const SceneOutcome& outcome : report.outcomes) {
      table.rows.push_back({report.settings.scene->name, outcome.policy.name,
                            fmt::format("{:.2f}", outcome.bits_per_key),
                            fmt::format("{:.2f}", outcome.highest_bits_per_key),
                            tools::FormatNumber(1000 * outcome.wasted_reads),
                            fmt::format("{:.1f}%", 100 * outcome.error),
                            tools::FormatNumber(1000 * outcome.limit),
                            outcome.limit > 0
                                ? tools::FormatNumber(outcome.ratio_to_limit())
                                : "-",
                            tools::FormatCount(outcome.lost_keys)});
    }
    if (verbose) runs += DescribeRuns(report);
  }
  const Settings& settings = reports.front().settings;
  return fmt::format(
      "{}\nMeans over {} checkpoints\n\n{}\n"
      "Reads/1000: data blocks read in vain for 1,000 lookups. Limit: the "
      "fewest\nthat any filters of {:g} bits per key allow in these files.\n{}",
      DescribeLoad(settings), reports.front().outcomes[0].checkpoints.size(),
      table.Render(), settings.bits_per_key, runs);
}

std::string RenderChart(const std::vector<SceneReport>& reports) {
  std::vector<std::string> charts;
  for (const SceneReport& report : reports) {
    const Settings& settings = report.settings;
    tools::BarChart chart = {
        "Wasted reads for 1,000 " + DescribeLookups(*settings.scene),
        {fmt::format("Logarithmic scale. Scene {}, {}", settings.scene->name,
                     DescribeLoad(settings)),
         /*logarithmic=*/true}};
    double limit = report.outcomes[0].limit;
    for (const SceneOutcome& outcome : report.outcomes) {
      chart.bars.push_back(ReadsBar(outcome.policy.name, outcome.policy,
                                    outcome.wasted_reads,
                                    outcome.bits_per_key));
      limit = std::min(limit, outcome.limit);
    }
    MarkLimit(limit, settings.bits_per_key, chart);
    charts.push_back(tools::RenderSvg(chart));
  }
  return JoinCharts(charts, 1);
}

}  // namespace trommel::bench
