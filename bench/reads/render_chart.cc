#include <fmt/core.h>

#include <algorithm>

#include "bench/reads/render.h"
#include "tools/common/chart.h"
#include "tools/common/units.h"

namespace trommel::bench {

std::string RenderChart(const Report& report) {
  constexpr size_t kBlue = 0;
  constexpr size_t kOrange = 1;
  constexpr size_t kGrey = 7;
  const Settings& settings = report.settings;
  tools::BarChart chart = {
      "Disk reads for 1,000 missing keys",
      {fmt::format("Fewer is better; logarithmic scale. {} keys, RocksDB {}",
                   tools::FormatCount(settings.keys), report.rocksdb_version),
       /*logarithmic=*/true}};

  double limit = report.outcomes.front().limit;
  for (const Outcome& outcome : report.outcomes) {
    const Policy& policy = outcome.contender.policy;
    const double reads = 1000 * outcome.wasted_reads();
    tools::Bar bar = {outcome.label, reads, tools::FormatNumber(reads), kGrey};
    if (policy.has_filter()) {
      bar.text += fmt::format(" at {:.1f} bits a key",
                              outcome.tree.Total().bits_per_key());
      bar.color = policy.is_trommel() ? kBlue : kOrange;
    }
    chart.bars.push_back(bar);
    limit = std::min(limit, outcome.limit);
  }
  chart.reference = 1000 * limit;
  chart.reference_label =
      fmt::format("limit at {:g} bits: {}", settings.bits_per_key,
                  tools::FormatNumber(1000 * limit));
  return tools::RenderSvg(chart);
}

}  // namespace trommel::bench
