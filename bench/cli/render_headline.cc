#include <fmt/core.h>

#include "bench/cli/parts.h"
#include "bench/cli/render.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

// How many times fewer reads `to` wastes than `from`.
double Gain(const Headline& headline, size_t from, size_t to) {
  const std::vector<SceneOutcome>& outcomes = headline.equal_memory.outcomes;
  return outcomes[from].wasted_reads / outcomes[to].wasted_reads;
}

std::string GainText(const Headline& headline, size_t from, size_t to) {
  if (headline.equal_memory.outcomes[to].wasted_reads == 0) return "-";
  return tools::FormatNumber(Gain(headline, from, to));
}

std::string SceneText(const Headline& headline) {
  const SceneReport& report = headline.equal_memory;
  tools::Table table = {{{"Policy", tools::Align::kLeft},
                         {"Bits/key"},
                         {"Reads/1000"},
                         {"x Trommel's"},
                         {"Bits/key to match Bloom"}}};
  for (size_t entry = 0; entry < Headline::kEntryCount; ++entry) {
    const SceneOutcome& outcome = report.outcomes[entry];
    const auto& matched = headline.equal_reads[entry];
    table.rows.push_back(
        {outcome.policy.name, fmt::format("{:.2f}", outcome.bits_per_key),
         tools::FormatNumber(1000 * outcome.wasted_reads),
         GainText(headline, entry, Headline::kTrommel),
         matched ? fmt::format("{:.2f}", matched->bits_per_key) : "-"});
  }
  const Scene& scene = *report.settings.scene;
  return fmt::format(
      "\nScene {}: {}\n\n{}\n"
      "The limit for filters of this size is {} reads.\n"
      "Against Bloom, Trommel's filter gains {}x, and its allocation {}x.\n",
      scene.name, DescribeLookups(scene), table.Render(),
      tools::FormatNumber(1000 * report.outcomes[Headline::kTrommel].limit),
      GainText(headline, Headline::kBloom, Headline::kTrommelRibbon),
      GainText(headline, Headline::kTrommelRibbon, Headline::kTrommel));
}

}  // namespace

std::string RenderText(const std::vector<Headline>& headlines, bool verbose) {
  const SceneReport& first = headlines.front().equal_memory;
  std::string text = fmt::format(
      "{}\nData blocks read in vain, as means over {} checkpoints\n",
      DescribeLoad(first.settings), first.outcomes[0].checkpoints.size());
  for (const Headline& headline : headlines) {
    text += SceneText(headline);
    if (verbose) text += DescribeRuns(headline.equal_memory);
  }
  return text;
}

std::string RenderJson(const std::vector<Headline>& headlines) {
  Json json = SettingsJson(headlines.front().equal_memory.settings);
  for (const Headline& headline : headlines) {
    Json results = Json::array();
    for (size_t entry = 0; entry < Headline::kEntryCount; ++entry) {
      results.push_back(
          SceneOutcomeJson(headline.equal_memory.outcomes[entry]));
      Json& json_of_match = results.back()["to_match_bloom"];
      if (const auto& matched = headline.equal_reads[entry]) {
        json_of_match = PolicyJson(matched->policy);
        json_of_match["bits_per_key"] = matched->bits_per_key;
        json_of_match["reads_per_1000"] = 1000 * matched->wasted_reads;
      }
    }
    json["scenes"].push_back(
        {{"scene", headline.equal_memory.settings.scene->name},
         {"gain_from_filter",
          Gain(headline, Headline::kBloom, Headline::kTrommelRibbon)},
         {"gain_from_allocation",
          Gain(headline, Headline::kTrommelRibbon, Headline::kTrommel)},
         {"results", results}});
  }
  return json.dump(2) + "\n";
}

std::string RenderChart(const std::vector<Headline>& headlines) {
  std::vector<SceneReport> reports;
  reports.reserve(headlines.size());
  for (const Headline& headline : headlines) {
    reports.push_back(headline.equal_memory);
  }
  return RenderChart(reports);
}

}  // namespace trommel::bench
