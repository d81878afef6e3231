#include <nlohmann/json.hpp>

#include "bench/reads/render.h"
#include "tools/common/escape.h"

namespace trommel::bench {
namespace {

using Json = nlohmann::ordered_json;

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

Json OutcomeJson(const Outcome& outcome) {
  const Policy& policy = outcome.contender.policy;
  const SortedRun total = outcome.tree.Total();
  const tools::Interval interval = outcome.WastedReadsInterval();
  return {
      {"policy", tools::EscapeForJson(policy.name)},
      {"policy_string", tools::EscapeForJson(policy.text)},
      {"row_filter", outcome.contender.row_filter},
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
      {"lost_keys", outcome.mistakes.lost_keys},
      {"wrong_answers", outcome.mistakes.wrong_answers},
      {"missing", TallyJson(outcome.lookups.missing)},
      {"present", TallyJson(outcome.lookups.present)},
      {"runs", RunsJson(outcome.tree)}};
}

}  // namespace

std::string RenderJson(const Report& report) {
  const Settings& settings = report.settings;
  Json results = Json::array();
  for (const Outcome& outcome : report.outcomes) {
    results.push_back(OutcomeJson(outcome));
  }
  const Json json = {{"rocksdb_version", report.rocksdb_version},
                     {"keys", settings.keys},
                     {"flushes", settings.flushes},
                     {"shape", NameOf(settings.shape)},
                     {"workload", NameOf(settings.workload)},
                     {"direct_io", settings.direct_io},
                     {"seed", settings.seed},
                     {"bits_per_key", settings.bits_per_key},
                     {"same_runs", report.HasSameRuns()},
                     {"results", results}};
  return json.dump(2) + "\n";
}

}  // namespace trommel::bench
