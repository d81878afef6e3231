#include "bench/reads/pressure.h"

#include <string>

#include "bench/common/parallel.h"
#include "bench/reads/loader.h"

namespace trommel::bench {
namespace {

std::vector<std::string> DefaultPolicies(double bits_per_key) {
  // The built-in Ribbon with this number has the Bloom filter's rate in about
  // 70% of its memory.
  return {kBuiltinBloom, SizedPolicy("ribbonfilter", bits_per_key) + ":-1",
          SizedPolicy("trommel", bits_per_key),
          SizedPolicy("trommel", 0.7 * bits_per_key)};
}

void MeasurePoint(const Experiment& experiment, const std::vector<bool>& live,
                  const std::string& path, PressurePoint point,
                  PressureOutcome& outcome) {
  Settings settings = experiment.settings;
  settings.hit_share = point.hit_share;
  settings.partition_cache_bytes =
      static_cast<uint64_t>(point.cache_bytes_per_key * experiment.data.size());
  rocksdb::Options frozen = experiment.options;
  frozen.disable_auto_compactions = true;
  frozen.use_direct_reads = settings.direct_io;

  // Either limit counts the reads to within a few percent.
  const StopAt stop = settings.lookups ? StopAt{*settings.lookups, UINT64_MAX}
                                       : StopAt{200'000, UINT64_MAX, 8'000};
  // It ends when it has read the cache's size twice over. Where that takes too
  // long, the reads are too rare to displace a filter.
  const uint64_t cache_blocks =
      *settings.partition_cache_bytes / TableOptionsOf(frozen).block_size;
  const StopAt warm_up = {stop.lookups, UINT64_MAX, 2 * cache_blocks + 1};

  ReadCounters counters;
  const Database db(ContenderOptions(settings, frozen, {outcome.policy}), path,
                    NewCountingFileSystem(outcome.tree, counters));
  Prober prober(settings, experiment.data, live);
  point.lookups = prober.MeasureWarm(*db, counters, warm_up, stop);
  outcome.points.push_back(point);
  outcome.wrong.Add(prober.wrong());
}

}  // namespace

Settings PressureSettings(Settings base) {
  base.keys = 3'000'000;
  // Leaves one file in level 0, which holds 0 to 3 over its cycle.
  base.flushes = 357;
  base.shape = TreeShape::kDynamic;
  base.partitioned = true;
  base.workload = Workload::kMixed;
  base.direct_io = true;
  return base;
}

std::vector<double> HitShares(const Settings& settings) {
  if (settings.hit_share == 0) return {0};
  return {0, settings.hit_share};
}

PressureReport RunPressure(const Settings& settings) {
  const DataSet data(settings);
  const WorkDir work_dir(settings.workspace);
  const Experiment experiment(settings, data, work_dir.PathOf("sample.sst"));
  const std::vector<Policy> policies = experiment.Resolve(
      settings.policies.empty() ? DefaultPolicies(settings.bits_per_key)
                                : settings.policies,
      work_dir);
  const auto path = [&](size_t i) { return work_dir.PathOf(DatabaseName(i)); };

  PressureReport report = {experiment.ActualSettings(),
                           std::vector<PressureOutcome>(policies.size())};
  {
    tools::ProgressBar progress("Loading",
                                policies.size() * report.settings.flushes);
    RunTasks(policies.size(), settings.jobs, [&](size_t i) {
      report.outcomes[i].policy = policies[i];
      report.outcomes[i].tree =
          Load(experiment, {policies[i]}, path(i), progress);
    });
  }
  const std::vector<bool> live = experiment.plan.LiveKeys(0);
  for (const double hit_share : HitShares(settings)) {
    for (const double cache : settings.cache_bytes_per_key) {
      for (size_t i = 0; i < policies.size(); ++i) {
        MeasurePoint(experiment, live, path(i), {cache, hit_share, {}},
                     report.outcomes[i]);
      }
    }
  }
  return report;
}

}  // namespace trommel::bench
