#include "bench/cli/parts.h"

#include <fmt/core.h>
#include <rocksdb/version.h>

#include <algorithm>
#include <map>

#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

int SvgAttribute(const std::string& svg, const std::string& name) {
  const std::string label = " " + name + "=\"";
  return std::stoi(svg.substr(svg.find(label) + label.size()));
}

std::string TabulateRuns(const SceneOutcome& outcome) {
  tools::Table table = {{{"Level"},
                         {"Files"},
                         {"Entries"},
                         {"Bits/key"},
                         {"Misses/1000"},
                         {"Reads/1000"}}};
  for (const std::vector<FileLoad>& files : outcome.checkpoints.back().runs) {
    const FileLoad run = Sum(files);
    table.rows.push_back({std::to_string(run.level),
                          tools::FormatCount(files.size()),
                          tools::FormatCount(run.entries),
                          fmt::format("{:.2f}", run.bits_per_key()),
                          tools::FormatNumber(1000 * run.misses),
                          tools::FormatNumber(1000 * run.wasted_reads)});
  }
  return table.Render();
}

}  // namespace

std::string DescribeLoad(const Settings& settings) {
  return fmt::format("RocksDB {}, {} keys in {} flushes",
                     rocksdb::GetRocksVersionAsString(),
                     tools::FormatCount(settings.keys), settings.flushes);
}

std::string DescribeRuns(const Tree& tree) {
  std::map<int, SortedRun> levels;
  for (const SortedRun& run : tree.runs) {
    levels[run.level].files += run.files;
    levels[run.level].entries += run.entries;
  }
  std::string text = fmt::format("{} sorted runs", tree.runs.size());
  const char* separator = tree.files_overlap ? ":" : ", with no overlap:";
  for (const auto& [level, sum] : levels) {
    text += fmt::format(
        "{} L{} {}", separator, level,
        tools::FormatPercent(1.0 * sum.entries / tree.Total().entries));
    if (level == 0 && sum.files > 1)
      text += fmt::format(" in {} files", sum.files);
    separator = ",";
  }
  return text;
}

std::string DescribeRuns(const SceneReport& report) {
  std::string text;
  for (const SceneOutcome& outcome : report.outcomes) {
    text += fmt::format("\n{} in {}, at the last checkpoint\n{}",
                        tools::EscapeForTerminal(outcome.policy.name),
                        report.settings.scene->name, TabulateRuns(outcome));
  }
  return text;
}

std::string DescribeLookups(const Scene& scene) {
  const char* spread = scene.skew ? "skewed" : "even";
  if (scene.found_share() == 0) {
    return fmt::format("{} lookups of missing keys", spread);
  }
  return fmt::format("{} lookups, of which {:g}% find their key", spread,
                     100 * scene.found_share());
}

Json SettingsJson(const Settings& settings) {
  return {{"rocksdb_version", rocksdb::GetRocksVersionAsString()},
          {"keys", settings.keys},
          {"flushes", settings.flushes},
          {"seed", settings.seed},
          {"bits_per_key", settings.bits_per_key},
          {"listener", settings.listener}};
}

Json PolicyJson(const Policy& policy) {
  return {{"policy", tools::EscapeForJson(policy.name)},
          {"policy_string", tools::EscapeForJson(policy.text)}};
}

Json SceneOutcomeJson(const SceneOutcome& outcome) {
  Json json = PolicyJson(outcome.policy);
  json.update({{"bits_per_key", outcome.bits_per_key},
               {"highest_bits_per_key", outcome.highest_bits_per_key},
               {"reads_per_1000", 1000 * outcome.wasted_reads},
               {"relative_error", outcome.error},
               {"limit_per_1000", 1000 * outcome.limit},
               {"ratio_to_limit", outcome.ratio_to_limit()},
               {"counted_lookups", outcome.counted.lookups},
               {"counted_wasted_reads", outcome.counted.wasted_reads},
               {"lost_keys", outcome.lost_keys}});
  return json;
}

Json RunsJson(const Tree& tree) {
  Json runs = Json::array();
  for (const SortedRun& run : tree.runs) {
    runs.push_back({{"level", run.level},
                    {"files", run.files},
                    {"entries", run.entries},
                    {"filter_bytes", run.filter_bytes},
                    {"bits_per_key", run.bits_per_key()}});
  }
  return runs;
}

Json TallyJson(const Tally& tally) {
  return {{"lookups", tally.lookups},
          {"data_reads", tally.data_reads},
          {"metadata_reads", tally.metadata_reads}};
}

tools::Bar ReadsBar(const std::string& label, const Policy& policy,
                    double reads, double bits_per_key) {
  constexpr size_t kBlue = 0;
  constexpr size_t kOrange = 1;
  constexpr size_t kGrey = 7;
  tools::Bar bar = {label, 1000 * reads, tools::FormatNumber(1000 * reads),
                    kGrey};
  if (policy.has_filter()) {
    bar.text += fmt::format(" at {:.1f} bits per key", bits_per_key);
    bar.color = policy.is_trommel() ? kBlue : kOrange;
  }
  return bar;
}

void MarkLimit(double reads, double bits_per_key, tools::BarChart& chart) {
  chart.reference = 1000 * reads;
  chart.reference_label = fmt::format("limit at {:g} bits: {}", bits_per_key,
                                      tools::FormatNumber(1000 * reads));
}

std::string JoinCharts(const std::vector<std::string>& charts, size_t columns) {
  size_t width = 0;
  size_t height = 0;
  for (const std::string& chart : charts) {
    width = std::max<size_t>(width, SvgAttribute(chart, "width"));
    height = std::max<size_t>(height, SvgAttribute(chart, "height"));
  }
  std::string body;
  for (size_t i = 0; i < charts.size(); ++i) {
    body += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n",
                        i % columns * width, i / columns * height, charts[i]);
  }
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\">\n{2}</svg>\n",
      columns * width, (charts.size() + columns - 1) / columns * height, body);
}

}  // namespace trommel::bench
