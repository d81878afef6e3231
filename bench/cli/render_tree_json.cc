#include "bench/cli/parts.h"
#include "bench/cli/render.h"

namespace trommel::bench {
namespace {

Json OutcomeJson(const Outcome& outcome) {
  const SortedRun total = outcome.tree.Total();
  const tools::Interval interval = outcome.WastedReadsInterval();
  Json json = PolicyJson(outcome.contender.policy);
  json.update(
      {{"row_filter", outcome.contender.row_filter},
       {"entries", total.entries},
       {"filter_bytes", total.filter_bytes},
       {"bits_per_key", total.bits_per_key()},
       {"reads_per_1000", 1000 * outcome.wasted_reads()},
       {"reads_per_1000_interval", {1000 * interval.low, 1000 * interval.high}},
       {"unfiltered_reads_per_1000", 1000 * outcome.unfiltered_reads},
       {"share_avoided", outcome.ShareAvoided()},
       {"limit_per_1000", 1000 * outcome.limit},
       {"ratio_to_limit", outcome.wasted_reads() / outcome.limit},
       {"lookups_per_second", outcome.lookups.lookups_per_second},
       {"p50_micros", outcome.lookups.p50_micros},
       {"p99_micros", outcome.lookups.p99_micros},
       {"load_seconds", outcome.load_seconds},
       {"lost_keys", outcome.wrong.lost_keys},
       {"wrong_answers", outcome.wrong.wrong_answers},
       {"missing", TallyJson(outcome.lookups.missing)},
       {"present", TallyJson(outcome.lookups.present)},
       {"runs", RunsJson(outcome.tree)}});
  return json;
}

}  // namespace

std::string RenderJson(const Report& report) {
  const Settings& settings = report.settings;
  Json results = Json::array();
  for (const Outcome& outcome : report.outcomes) {
    results.push_back(OutcomeJson(outcome));
  }
  Json json = SettingsJson(settings);
  json.update({{"shape", NameOf(settings.shape)},
               {"workload", NameOf(settings.workload)},
               {"direct_io", settings.direct_io},
               {"same_runs", report.HasSameRuns()},
               {"results", results}});
  return json.dump(2) + "\n";
}

}  // namespace trommel::bench
