#include <fmt/core.h>

#include "bench/cli/parts.h"
#include "bench/cli/render.h"
#include "tools/common/escape.h"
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

std::vector<Panel> Panels(const Settings& settings) {
  std::vector<Panel> panels;
  for (const double hit_share : HitShares(settings)) {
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

std::vector<tools::Point> Curve(const Panel& panel,
                                const PressureOutcome& outcome) {
  std::vector<tools::Point> curve;
  for (const PressurePoint& point : outcome.points) {
    if (point.hit_share != panel.hit_share) continue;
    curve.push_back({point.cache_bytes_per_key, panel.figure(point.lookups)});
  }
  return curve;
}

}  // namespace

std::string RenderText(const PressureReport& report, bool verbose) {
  const Settings& settings = report.settings;
  std::string text = DescribeLoad(settings) +
                     "\nOne block cache for filters, indexes and data; direct "
                     "reads.\nEach column is a cache size, in bytes per key.\n";
  for (const Panel& panel : Panels(settings)) {
    tools::Table table = {{{"Policy", tools::Align::kLeft}, {"Bits/key"}}};
    for (const double cache : settings.cache_bytes_per_key) {
      table.columns.push_back({fmt::format("{:g}", cache)});
    }
    for (const PressureOutcome& outcome : report.outcomes) {
      table.rows.push_back(
          {outcome.policy.name,
           fmt::format("{:.2f}", outcome.tree.Total().bits_per_key())});
      for (const tools::Point point : Curve(panel, outcome)) {
        table.rows.back().push_back(tools::FormatNumber(point.y));
      }
    }
    text +=
        fmt::format("\n{}. {}:\n{}", panel.title, panel.unit, table.Render());
  }
  if (!verbose) return text;
  text += "\n";
  for (const PressureOutcome& outcome : report.outcomes) {
    text += fmt::format("{} has {}\n",
                        tools::EscapeForTerminal(outcome.policy.name),
                        DescribeRuns(outcome.tree));
  }
  return text;
}

std::string RenderJson(const PressureReport& report) {
  Json json = SettingsJson(report.settings);
  for (const PressureOutcome& outcome : report.outcomes) {
    Json result = PolicyJson(outcome.policy);
    result.update({{"bits_per_key", outcome.tree.Total().bits_per_key()},
                   {"lost_keys", outcome.wrong.lost_keys},
                   {"wrong_answers", outcome.wrong.wrong_answers},
                   {"runs", RunsJson(outcome.tree)}});
    for (const PressurePoint& point : outcome.points) {
      result["points"].push_back(
          {{"cache_bytes_per_key", point.cache_bytes_per_key},
           {"hit_share", point.hit_share},
           {"block_reads_per_1000", ReadsPer1000(point.lookups)},
           {"lookups_per_second", point.lookups.lookups_per_second},
           {"missing", TallyJson(point.lookups.missing)},
           {"present", TallyJson(point.lookups.present)}});
    }
    json["results"].push_back(result);
  }
  return json.dump(2) + "\n";
}

std::string RenderChart(const PressureReport& report) {
  std::vector<std::string> charts;
  for (const Panel& panel : Panels(report.settings)) {
    tools::LineChart chart = {panel.title,
                              {"Block cache, in bytes per key"},
                              {panel.unit, panel.hit_share == 0}};
    chart.subtitle = DescribeLoad(report.settings) + "; direct reads";
    for (const PressureOutcome& outcome : report.outcomes) {
      const std::vector<tools::Point> curve = Curve(panel, outcome);
      chart.series.push_back({outcome.policy.name, curve, curve,
                              /*dashed=*/!outcome.policy.is_trommel()});
    }
    charts.push_back(tools::RenderSvg(chart));
  }
  return JoinCharts(charts, 2);
}

}  // namespace trommel::bench
