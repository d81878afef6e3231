#include <fmt/core.h>

#include "bench/cli/render.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

// How many times fewer reads `to` wastes than `from`.
double Gain(const Comparison& comparison, size_t from, size_t to) {
  const std::vector<Outcome>& outcomes = comparison.equal_memory.outcomes;
  return outcomes[from].wasted_reads / outcomes[to].wasted_reads;
}

std::string GainText(const Comparison& comparison, size_t from, size_t to) {
  if (comparison.equal_memory.outcomes[to].wasted_reads == 0) return "-";
  return tools::FormatNumber(Gain(comparison, from, to));
}

std::string SceneText(const Comparison& comparison) {
  const SceneReport& report = comparison.equal_memory;
  tools::Table table = {{{"Policy", tools::Align::kLeft},
                         {"Bits/key"},
                         {"Reads/1000"},
                         {"x Trommel's"},
                         {"Bits/key to match Bloom"}}};
  for (size_t entry = 0; entry < Comparison::kEntryCount; ++entry) {
    const Outcome& outcome = report.outcomes[entry];
    const auto& matched = comparison.equal_reads[entry];
    table.rows.push_back(
        {outcome.policy().name, fmt::format("{:.2f}", outcome.bits_per_key),
         tools::FormatNumber(1000 * outcome.wasted_reads),
         GainText(comparison, entry, Comparison::kTrommel),
         matched ? fmt::format("{:.2f}", matched->bits_per_key) : "-"});
  }
  const Scene& scene = report.scene;
  return fmt::format(
      "\nScene {}: {}\n\n{}\n"
      "The limit for filters of this size is {} reads.\n"
      "Against Bloom, Trommel's filter gains {}x, and its allocation {}x.\n",
      scene.name, DescribeLookups(scene), table.Render(),
      tools::FormatNumber(1000 * report.outcomes[Comparison::kTrommel].limit),
      GainText(comparison, Comparison::kBloom, Comparison::kTrommelRibbon),
      GainText(comparison, Comparison::kTrommelRibbon, Comparison::kTrommel));
}

}  // namespace

Rendering RenderComparisons(const std::vector<Comparison>& comparisons) {
  const SceneReport& first = comparisons.front().equal_memory;
  std::string text = fmt::format(
      "{}\nData blocks read in vain, as means over {} checkpoints\n",
      DescribeLoad(first.scene), first.outcomes[0].checkpoints.size());
  Json json = SceneJson(first.scene);
  std::vector<std::string> charts;
  for (const Comparison& comparison : comparisons) {
    const SceneReport& report = comparison.equal_memory;
    text += SceneText(comparison);
    charts.push_back(WastedReadsChart(report));
    Json results = Json::array();
    for (size_t entry = 0; entry < Comparison::kEntryCount; ++entry) {
      results.push_back(OutcomeJson(report.scene, report.outcomes[entry]));
      Json& json_of_match = results.back()["to_match_bloom"];
      if (const auto& matched = comparison.equal_reads[entry]) {
        json_of_match = PolicyJson(matched->policy());
        json_of_match["bits_per_key"] = matched->bits_per_key;
        json_of_match["reads_per_1000"] = 1000 * matched->wasted_reads;
      }
    }
    json["scenes"].push_back(
        {{"scene", report.scene.name},
         {"gain_from_filter",
          Gain(comparison, Comparison::kBloom, Comparison::kTrommelRibbon)},
         {"gain_from_allocation",
          Gain(comparison, Comparison::kTrommelRibbon, Comparison::kTrommel)},
         {"results", results}});
  }
  return {text, json, JoinCharts(charts, 1)};
}

}  // namespace trommel::bench
