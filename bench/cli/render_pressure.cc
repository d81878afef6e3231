#include <fmt/core.h>

#include "bench/cli/render.h"
#include "bench/scenes/visits.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

double ReadsPer1000(const Measurement& lookups) {
  const Tally total = lookups.Total();
  return 1000.0 * total.block_reads() / total.lookups;
}

// One figure at every cache size, for one share of keys that exist.
struct Panel {
  std::string title;
  const char* unit;
  double hit_share;
  double (*figure)(const Measurement&);
};

std::vector<Panel> Panels(const Scene& scene) {
  std::vector<Panel> panels;
  for (const double hit_share : HitShares(scene)) {
    const std::string keys =
        hit_share == 0
            ? "no key exists"
            : fmt::format("{:g}% of the keys exist", 100 * hit_share);
    panels.push_back({"Block reads when " + keys, "Reads for 1,000 lookups",
                      hit_share, ReadsPer1000});
    panels.push_back({"Speed when " + keys, "Lookups per second", hit_share,
                      [](const Measurement& lookups) {
                        return lookups.lookups_per_second;
                      }});
  }
  return panels;
}

std::vector<tools::Point> Curve(const Panel& panel, const Outcome& outcome) {
  std::vector<tools::Point> curve;
  for (const Visit& point : outcome.visits) {
    if (point.hit_share != panel.hit_share) continue;
    curve.push_back({point.cache_bytes_per_key, panel.figure(point.lookups)});
  }
  return curve;
}

std::string PressureText(const SceneReport& report) {
  const Scene& scene = report.scene;
  std::string text = DescribeLoad(scene) +
                     "\nOne block cache for filters, indexes and data; direct "
                     "reads.\nEach column is a cache size, in bytes per key.\n";
  for (const Panel& panel : Panels(scene)) {
    tools::Table table = {{{"Policy", tools::Align::kLeft}, {"Bits/key"}}};
    for (const double cache : scene.cache_sweep) {
      table.columns.push_back({fmt::format("{:g}", cache)});
    }
    for (const Outcome& outcome : report.outcomes) {
      table.rows.push_back(
          {outcome.policy().name, fmt::format("{:.2f}", outcome.bits_per_key)});
      for (const tools::Point point : Curve(panel, outcome)) {
        table.rows.back().push_back(tools::FormatNumber(point.y));
      }
    }
    text +=
        fmt::format("\n{}. {}:\n{}", panel.title, panel.unit, table.Render());
  }
  return text;
}

Json PressureJson(const SceneReport& report) {
  Json json = SceneJson(report.scene);
  for (const Outcome& outcome : report.outcomes) {
    Json result = PolicyJson(outcome.policy());
    result.update({{"bits_per_key", outcome.bits_per_key},
                   {"lost_keys", outcome.wrong.lost_keys},
                   {"wrong_answers", outcome.wrong.wrong_answers},
                   {"runs", RunsJson(outcome)}});
    for (const Visit& point : outcome.visits) {
      Json one = {{"cache_bytes_per_key", point.cache_bytes_per_key},
                  {"hit_share", point.hit_share},
                  {"block_reads_per_1000", ReadsPer1000(point.lookups)}};
      one.update(LookupsJson(point.lookups));
      result["points"].push_back(one);
    }
    json["results"].push_back(result);
  }
  return json;
}

std::string PressureChart(const SceneReport& report) {
  std::vector<std::string> charts;
  for (const Panel& panel : Panels(report.scene)) {
    tools::LineChart chart = {panel.title,
                              {"Block cache, in bytes per key"},
                              {panel.unit, panel.hit_share == 0}};
    chart.subtitle = DescribeLoad(report.scene) + "; direct reads";
    for (const Outcome& outcome : report.outcomes) {
      const std::vector<tools::Point> curve = Curve(panel, outcome);
      chart.series.push_back({outcome.policy().name, curve, curve,
                              /*dashed=*/!outcome.policy().is_trommel()});
    }
    charts.push_back(tools::RenderSvg(chart));
  }
  return JoinCharts(charts, 2);
}

}  // namespace

Rendering RenderPressure(const SceneReport& report) {
  return {PressureText(report), PressureJson(report), PressureChart(report)};
}

}  // namespace trommel::bench
