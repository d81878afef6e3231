#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bench/cli/render.h"
#include "tools/common/statistics.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

using tools::Align;
using tools::FormatCount;
using tools::FormatNumber;

std::string DescribeWorkload(const Scene& scene) {
  switch (scene.workload) {
    case Workload::kRows:
      return "Get of missing keys";
    case Workload::kColumns:
      return "Get of missing columns of existing rows";
    case Workload::kMixed:
      return fmt::format("Get of {:g}% present and {:g}% missing keys",
                         100 * scene.hit_share, 100 - 100 * scene.hit_share);
    case Workload::kMultiGet:
      return fmt::format("MultiGet of {} missing keys at a time", scene.batch);
  }
  return {};
}

// At 95%. Each read that would be made without filters is one trial of a
// filter.
tools::Interval WastedReadsInterval(const Outcome& outcome) {
  const Tally& missing = outcome.visits[0].lookups.missing;
  const uint64_t trials =
      std::max<uint64_t>({missing.data_reads, missing.lookups,
                          static_cast<uint64_t>(std::llround(
                              outcome.unfiltered_reads * missing.lookups))});
  const tools::Interval rate =
      tools::BinomialInterval(missing.data_reads, trials);
  return {rate.low * missing.PerLookup(trials),
          rate.high * missing.PerLookup(trials)};
}

double ShareAvoided(const Outcome& outcome) {
  return outcome.wasted_reads >= outcome.unfiltered_reads
             ? 0
             : 1 - outcome.wasted_reads / outcome.unfiltered_reads;
}

// The level and the entries of each sorted run.
std::vector<std::pair<int, uint64_t>> RunsOf(const Outcome& outcome) {
  std::vector<std::pair<int, uint64_t>> runs;
  for (const std::vector<FileLoad>& files : outcome.checkpoints.back().runs) {
    runs.emplace_back(files[0].level, Sum(files).entries);
  }
  return runs;
}

bool HasSameRuns(const SceneReport& report) {
  return std::all_of(report.outcomes.begin(), report.outcomes.end(),
                     [&](const Outcome& one) {
                       return RunsOf(one) == RunsOf(report.outcomes[0]);
                     });
}

std::string Heading(const SceneReport& report) {
  const Scene& scene = report.scene;
  std::string text = fmt::format(
      "{}, {} shape\n{}, {} I/O\n", DescribeLoad(scene), NameOf(scene.shape),
      DescribeWorkload(scene), scene.direct_io ? "direct" : "buffered");
  if (!HasSameRuns(report)) {
    return text +
           "Sorted runs differ between policies, so each has its own limit "
           "(see --verbose)\n";
  }
  const auto runs = RunsOf(report.outcomes[0]);
  std::map<int, double> levels;
  double total = 0;
  for (const auto& [level, entries] : runs) {
    levels[level] += entries;
    total += entries;
  }
  text += fmt::format("The same {} sorted runs:", runs.size());
  for (const auto& [level, entries] : levels) {
    text +=
        fmt::format(" L{} {},", level, tools::FormatPercent(entries / total));
  }
  text.back() = '\n';
  return text;
}

tools::Table ReadsTable(const SceneReport& report) {
  tools::Table table = {{{"Policy", Align::kLeft},
                         {"Bits/key"},
                         {"Reads/1000"},
                         {"95% interval"},
                         {"Avoided"},
                         {"Limit"},
                         {"x limit"}}};
  for (const Outcome& outcome : report.outcomes) {
    const tools::Interval interval = WastedReadsInterval(outcome);
    table.rows.push_back({LabelOf(report.scene, outcome),
                          fmt::format("{:.2f}", outcome.bits_per_key),
                          FormatNumber(1000 * outcome.wasted_reads),
                          outcome.contender.policy.has_filter()
                              ? FormatNumber(1000 * interval.low) + " to " +
                                    FormatNumber(1000 * interval.high)
                              : "-",
                          fmt::format("{:.3f}%", 100 * ShareAvoided(outcome)),
                          FormatNumber(1000 * outcome.limit),
                          FormatNumber(outcome.ratio_to_limit())});
  }
  return table;
}

tools::Table SpeedTable(const SceneReport& report) {
  const bool has_hits = report.scene.workload == Workload::kMixed;
  const bool has_metadata_reads = std::any_of(
      report.outcomes.begin(), report.outcomes.end(), [](const Outcome& one) {
        return one.visits[0].lookups.missing.metadata_reads;
      });
  tools::Table table = {{{"Policy", Align::kLeft},
                         {"Lookups/s"},
                         {"p50 us"},
                         {"p99 us"},
                         {"Load s"},
                         {"Lost keys"}}};
  if (has_hits) table.columns.push_back({"Reads/hit"});
  if (has_metadata_reads) table.columns.push_back({"Metadata reads/1000"});
  for (const Outcome& outcome : report.outcomes) {
    const Measurement& lookups = outcome.visits[0].lookups;
    std::vector<std::string> row = {LabelOf(report.scene, outcome),
                                    FormatNumber(lookups.lookups_per_second),
                                    FormatNumber(lookups.p50_micros),
                                    FormatNumber(lookups.p99_micros),
                                    fmt::format("{:.2f}", outcome.load_seconds),
                                    FormatCount(outcome.wrong.lost_keys)};
    if (has_hits) {
      row.push_back(fmt::format(
          "{:.3f}", lookups.present.PerLookup(lookups.present.data_reads)));
    }
    if (has_metadata_reads) {
      row.push_back(FormatNumber(1000.0 * lookups.missing.metadata_reads /
                                 lookups.missing.lookups));
    }
    table.rows.push_back(row);
  }
  return table;
}

Json TreeJson(const SceneReport& report) {
  const Scene& scene = report.scene;
  Json json = SceneJson(scene);
  json.update({{"shape", NameOf(scene.shape)},
               {"workload", NameOf(scene.workload)},
               {"direct_io", scene.direct_io},
               {"same_runs", HasSameRuns(report)}});
  for (const Outcome& outcome : report.outcomes) {
    const tools::Interval interval = WastedReadsInterval(outcome);
    Json result = OutcomeJson(scene, outcome);
    result.update(
        {{"row_filter", outcome.contender.row_filter},
         {"entries", outcome.checkpoints.back().Total().entries},
         {"reads_per_1000_interval",
          {1000 * interval.low, 1000 * interval.high}},
         {"unfiltered_reads_per_1000", 1000 * outcome.unfiltered_reads},
         {"share_avoided", ShareAvoided(outcome)},
         {"runs", RunsJson(outcome)}});
    json["results"].push_back(result);
  }
  return json;
}

}  // namespace

Rendering RenderTree(const SceneReport& report) {
  return {fmt::format("{}\n{}\n"
                      "Reads/1000: data blocks read for 1,000 missing keys. "
                      "Limit: the fewest\n"
                      "that any filters of {:g} bits per key allow in these "
                      "sorted runs.\n\n{}",
                      Heading(report), ReadsTable(report).Render(),
                      report.scene.bits_per_key, SpeedTable(report).Render()),
          TreeJson(report), WastedReadsChart(report)};
}

}  // namespace trommel::bench
