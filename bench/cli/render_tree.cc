#include <fmt/core.h>

#include <algorithm>

#include "bench/cli/parts.h"
#include "bench/cli/render.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

using tools::Align;
using tools::FormatCount;
using tools::FormatNumber;

std::string DescribeWorkload(const Settings& settings) {
  switch (settings.workload) {
    case Workload::kRows:
      return "Get of missing keys";
    case Workload::kColumns:
      return "Get of missing columns of existing rows";
    case Workload::kMixed:
      return fmt::format("Get of {:g}% present and {:g}% missing keys",
                         100 * settings.hit_share,
                         100 - 100 * settings.hit_share);
    case Workload::kMultiGet:
      return fmt::format("MultiGet of {} missing keys at a time",
                         settings.batch);
  }
  return {};
}

std::string Heading(const Report& report) {
  const Settings& settings = report.settings;
  std::string text =
      fmt::format("{}, {} shape\n{}, {} I/O\n", DescribeLoad(settings),
                  NameOf(settings.shape), DescribeWorkload(settings),
                  settings.direct_io ? "direct" : "buffered");
  if (!report.HasSameRuns()) {
    return text +
           "Sorted runs differ between policies, so each has its own limit "
           "(see --verbose)\n";
  }
  const Tree& tree = report.outcomes.front().tree;
  return text + "The same " + DescribeRuns(tree) + "\n";
}

tools::Table ReadsTable(const Report& report) {
  tools::Table table = {{{"Policy", Align::kLeft},
                         {"Bits/key"},
                         {"Reads/1000"},
                         {"95% interval"},
                         {"Avoided"},
                         {"Limit"},
                         {"x limit"}}};
  for (const Outcome& outcome : report.outcomes) {
    const tools::Interval interval = outcome.WastedReadsInterval();
    table.rows.push_back(
        {outcome.label,
         fmt::format("{:.2f}", outcome.tree.Total().bits_per_key()),
         FormatNumber(1000 * outcome.wasted_reads()),
         outcome.contender.policy.has_filter()
             ? FormatNumber(1000 * interval.low) + " to " +
                   FormatNumber(1000 * interval.high)
             : "-",
         fmt::format("{:.3f}%", 100 * outcome.ShareAvoided()),
         FormatNumber(1000 * outcome.limit),
         FormatNumber(outcome.wasted_reads() / outcome.limit)});
  }
  return table;
}

tools::Table SpeedTable(const Report& report) {
  const bool has_hits = report.settings.workload == Workload::kMixed;
  const bool has_metadata_reads = std::any_of(
      report.outcomes.begin(), report.outcomes.end(),
      [](const Outcome& one) { return one.lookups.missing.metadata_reads; });
  tools::Table table = {{{"Policy", Align::kLeft},
                         {"Lookups/s"},
                         {"p50 us"},
                         {"p99 us"},
                         {"Load s"},
                         {"Lost keys"}}};
  if (has_hits) table.columns.push_back({"Reads/hit"});
  if (has_metadata_reads) table.columns.push_back({"Metadata reads/1000"});
  for (const Outcome& outcome : report.outcomes) {
    const Measurement& lookups = outcome.lookups;
    std::vector<std::string> row = {outcome.label,
                                    FormatNumber(lookups.lookups_per_second),
                                    FormatNumber(lookups.p50_micros),
                                    FormatNumber(lookups.p99_micros),
                                    fmt::format("{:.2f}", outcome.load_seconds),
                                    FormatCount(outcome.wrong.lost_keys)};
    if (has_hits) {
      row.push_back(fmt::format("{:.3f}", lookups.present.reads_per_lookup()));
    }
    if (has_metadata_reads) {
      row.push_back(FormatNumber(1000.0 * lookups.missing.metadata_reads /
                                 lookups.missing.lookups));
    }
    table.rows.push_back(row);
  }
  return table;
}

tools::Table RunsTable(const Report& report) {
  tools::Table table = {{{"Policy", Align::kLeft},
                         {"Level"},
                         {"Files"},
                         {"Entries"},
                         {"Filter bytes"},
                         {"Bits/key"}}};
  for (const Outcome& outcome : report.outcomes) {
    for (const SortedRun& run : outcome.tree.runs) {
      table.rows.push_back(
          {&run == outcome.tree.runs.data() ? outcome.label : "",
           std::to_string(run.level), FormatCount(run.files),
           FormatCount(run.entries), FormatCount(run.filter_bytes),
           fmt::format("{:.2f}", run.bits_per_key())});
    }
  }
  return table;
}

}  // namespace

std::string RenderText(const Report& report, bool verbose) {
  std::string text = fmt::format(
      "{}\n{}\n"
      "Reads/1000: data blocks read for 1,000 missing keys. Limit: the fewest\n"
      "that any filters of {:g} bits per key allow in these sorted runs.\n\n{}",
      Heading(report), ReadsTable(report).Render(),
      report.settings.bits_per_key, SpeedTable(report).Render());
  if (verbose) text += "\n" + RunsTable(report).Render();
  return text;
}

std::string RenderChart(const Report& report) {
  const Settings& settings = report.settings;
  tools::BarChart chart = {
      "Disk reads for 1,000 missing keys",
      {"Fewer is better; logarithmic scale. " + DescribeLoad(settings),
       /*logarithmic=*/true}};

  double limit = report.outcomes.front().limit;
  for (const Outcome& outcome : report.outcomes) {
    chart.bars.push_back(ReadsBar(outcome.label, outcome.contender.policy,
                                  outcome.wasted_reads(),
                                  outcome.tree.Total().bits_per_key()));
    limit = std::min(limit, outcome.limit);
  }
  MarkLimit(limit, settings.bits_per_key, chart);
  return tools::RenderSvg(chart);
}

}  // namespace trommel::bench
