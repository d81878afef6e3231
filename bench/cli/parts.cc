#include "bench/cli/parts.h"

#include <fmt/core.h>
#include <rocksdb/version.h>

#include <algorithm>
#include <cmath>

#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

int SvgAttribute(const std::string& svg, const std::string& name) {
  const std::string label = " " + name + "=\"";
  return std::stoi(svg.substr(svg.find(label) + label.size()));
}

Json FiguresJson(const Figures& figures) {
  return {{"bits_per_key", figures.bits_per_key},
          {"highest_bits_per_key", figures.highest_bits_per_key},
          {"filter_bytes", std::llround(figures.filter_bytes)},
          {"highest_filter_bytes", figures.highest_filter_bytes},
          {"reads_per_1000", 1000 * figures.wasted_reads},
          {"block_reads_per_1000", 1000 * figures.block_reads}};
}

Json TallyJson(const Tally& tally) {
  return {{"lookups", tally.lookups},
          {"data_reads", tally.data_reads},
          {"metadata_reads", tally.metadata_reads}};
}

}  // namespace

std::string DescribeLoad(const Scene& scene) {
  return fmt::format("RocksDB {}, {} keys in {} flushes",
                     rocksdb::GetRocksVersionAsString(),
                     tools::FormatCount(scene.keys), scene.flushes);
}

std::string DescribeLookups(const Scene& scene) {
  if (scene.stores.size() > 1) {
    return fmt::format("lookups in {} stores", scene.stores.size());
  }
  const Store& store = scene.stores[0];
  const char* spread = store.skew ? "skewed" : "even";
  if (store.found_share == 0) {
    return fmt::format("{} lookups of missing keys", spread);
  }
  return fmt::format("{} lookups, of which {:g}% find their key", spread,
                     100 * store.found_share);
}

std::string DescribeRuns(const SceneReport& report) {
  std::string text;
  for (const Outcome& outcome : report.outcomes) {
    tools::Table table = {{{"Store", tools::Align::kLeft},
                           {"Level"},
                           {"Files"},
                           {"Entries"},
                           {"Filter bytes"},
                           {"Bits/key"},
                           {"Misses/1000"},
                           {"Wasted/1000"}}};
    for (const std::vector<FileLoad>& files : outcome.checkpoints.back().runs) {
      const FileLoad run = Sum(files);
      table.rows.push_back(
          {report.scene.stores[run.id.first].name, std::to_string(run.level),
           tools::FormatCount(files.size()), tools::FormatCount(run.entries),
           tools::FormatCount(run.filter_bytes),
           fmt::format("{:.2f}", run.bits_per_key()),
           tools::FormatNumber(1000 * run.misses),
           report.scene.form == Scene::Form::kGrowing
               ? tools::FormatNumber(1000 * run.wasted_reads)
               : "-"});
    }
    text +=
        fmt::format("\n{} in {}, at the last checkpoint\n{}",
                    tools::EscapeForTerminal(LabelOf(report.scene, outcome)),
                    report.scene.name, table.Render());
  }
  return text;
}

std::string LabelOf(const Scene& scene, const Outcome& outcome) {
  const Policy& policy = outcome.policy();
  if (scene.workload != Workload::kColumns || !policy.has_filter()) {
    return policy.name;
  }
  return policy.name +
         (outcome.contender.row_filter ? " (row)" : " (row+column)");
}

Json SceneJson(const Scene& scene) {
  return {{"rocksdb_version", rocksdb::GetRocksVersionAsString()},
          {"keys", scene.keys},
          {"flushes", scene.flushes},
          {"seed", scene.seed},
          {"bits_per_key", scene.bits_per_key},
          {"listener", scene.listener}};
}

Json PolicyJson(const Policy& policy) {
  return {{"policy", tools::EscapeForJson(policy.name)},
          {"policy_string", tools::EscapeForJson(policy.text)}};
}

Json OutcomeJson(const Scene& scene, const Outcome& outcome) {
  Json json = PolicyJson(outcome.policy());
  json.update(FiguresJson(outcome));
  json.update({{"limit_per_1000", 1000 * outcome.limit},
               {"ratio_to_limit", outcome.ratio_to_limit()},
               {"load_seconds", outcome.load_seconds},
               {"lost_keys", outcome.wrong.lost_keys},
               {"wrong_answers", outcome.wrong.wrong_answers}});
  if (!outcome.visits.empty()) {
    json.update(LookupsJson(outcome.visits[0].lookups));
  }
  if (scene.form != Scene::Form::kGrowing) return json;
  json.update({{"relative_error", outcome.error},
               {"counted_lookups", outcome.counted.lookups},
               {"counted_wasted_reads", outcome.counted.wasted_reads}});
  for (size_t i = 0; i < scene.stores.size(); ++i) {
    Json store = {{"store", scene.stores[i].name}};
    store.update(FiguresJson(outcome.stores[i]));
    json["stores"].push_back(store);
  }
  return json;
}

Json RunsJson(const Outcome& outcome) {
  Json runs = Json::array();
  for (const std::vector<FileLoad>& files : outcome.checkpoints.back().runs) {
    const FileLoad run = Sum(files);
    runs.push_back({{"level", run.level},
                    {"files", files.size()},
                    {"entries", run.entries},
                    {"filter_bytes", run.filter_bytes},
                    {"bits_per_key", run.bits_per_key()}});
  }
  return runs;
}

Json LookupsJson(const Measurement& lookups) {
  return {{"lookups_per_second", lookups.lookups_per_second},
          {"p50_micros", lookups.p50_micros},
          {"p99_micros", lookups.p99_micros},
          {"missing", TallyJson(lookups.missing)},
          {"present", TallyJson(lookups.present)}};
}

size_t ColorOf(const Policy& policy) {
  constexpr size_t kBlue = 0;
  constexpr size_t kOrange = 1;
  constexpr size_t kGrey = 7;
  if (!policy.has_filter()) return kGrey;
  return policy.is_trommel() ? kBlue : kOrange;
}

std::string WastedReadsChart(const SceneReport& report) {
  const Scene& scene = report.scene;
  tools::BarChart chart = {"Wasted reads for 1,000 " + DescribeLookups(scene),
                           {fmt::format("Logarithmic scale. Scene {}, {}",
                                        scene.name, DescribeLoad(scene)),
                            /*logarithmic=*/true}};
  double limit = report.outcomes[0].limit;
  for (const Outcome& outcome : report.outcomes) {
    const double reads = 1000 * outcome.wasted_reads;
    std::string text = tools::FormatNumber(reads);
    if (outcome.policy().has_filter()) {
      text += fmt::format(" at {:.1f} bits per key", outcome.bits_per_key);
    }
    chart.bars.push_back(
        {LabelOf(scene, outcome), reads, text, ColorOf(outcome.policy())});
    limit = std::min(limit, outcome.limit);
  }
  chart.reference = 1000 * limit;
  chart.reference_label =
      fmt::format("limit at {:g} bits: {}", scene.bits_per_key,
                  tools::FormatNumber(1000 * limit));
  return tools::RenderSvg(chart);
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
