#include <fmt/core.h>

#include <algorithm>

#include "bench/cli/render.h"
#include "bench/scenes/visits.h"
#include "tools/common/chart.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

int SvgAttribute(const std::string& svg, const std::string& name) {
  const std::string label = " " + name + "=\"";
  return std::stoi(svg.substr(svg.find(label) + label.size()));
}

// One SVG that holds `charts`, in rows.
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

// The speed or the block reads at every cache size.
std::string PressureChart(const SceneReport& report, double hit_share,
                          bool speed) {
  tools::LineChart chart = {
      fmt::format("{} when {}", speed ? "Speed" : "Block reads",
                  hit_share == 0 ? "no key exists"
                                 : fmt::format("{:g}% of the keys exist",
                                               100 * hit_share)),
      {"Block cache, in bytes per key"},
      {speed ? "Lookups per second" : "Reads for 1,000 lookups",
       hit_share == 0}};
  chart.subtitle = DescribeLoad(report.scene) + "; direct reads";
  for (const Outcome& outcome : report.outcomes) {
    std::vector<tools::Point> curve;
    for (const Visit& visit : outcome.visits) {
      if (visit.hit_share != hit_share) continue;
      curve.push_back({visit.cache_bytes_per_key,
                       speed ? visit.lookups.lookups_per_second
                             : 1000 * visit.lookups.BlockReads()});
    }
    chart.series.push_back({outcome.policy().name, curve, curve,
                            /*dashed=*/!outcome.policy().is_trommel()});
  }
  return tools::RenderSvg(chart);
}

}  // namespace

std::string ReportsChart(const std::vector<SceneReport>& reports) {
  std::vector<std::string> charts;
  const SceneReport& first = reports.front();
  if (first.scene.form == Scene::Form::kPressure) {
    for (const double hit_share : HitShares(first.scene)) {
      charts.push_back(PressureChart(first, hit_share, /*speed=*/false));
      charts.push_back(PressureChart(first, hit_share, /*speed=*/true));
    }
    return JoinCharts(charts, 2);
  }
  charts.reserve(reports.size());
  for (const SceneReport& report : reports)
    charts.push_back(WastedReadsChart(report));
  return JoinCharts(charts, 1);
}

std::string HeadlineChart(const std::vector<SceneReport>& reports) {
  std::vector<std::string> charts;
  for (const SceneReport& report : reports) {
    tools::BarChart chart = {DescribeStores(report.scene),
                             {"All block reads for 1,000 lookups"}};
    for (const Outcome& outcome : report.outcomes) {
      const double reads = 1000 * outcome.block_reads;
      chart.bars.push_back(
          {outcome.policy().name, reads,
           fmt::format(
               "{}, with {} of filters", tools::FormatNumber(reads),
               tools::FormatSize(static_cast<uint64_t>(outcome.filter_bytes))),
           ColorOf(outcome.policy())});
    }
    charts.push_back(tools::RenderSvg(chart));
  }
  return JoinCharts(charts, 1);
}

}  // namespace trommel::bench
