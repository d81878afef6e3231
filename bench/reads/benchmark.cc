#include "bench/reads/benchmark.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>

#include "bench/common/parallel.h"
#include "bench/reads/loader.h"

namespace trommel::bench {
namespace {

// A million lookups count 1.5 reads in 1,000 to within 5%. Slow policies stop
// early, by when their count is within 2%.
constexpr StopAt kPreciseCount = {1'000'000, 10'000};
// Without filters, the reads hardly vary from key to key.
constexpr StopAt kUnfilteredCount = {20'000, 10'000};

std::vector<Contender> ChooseContenders(const Experiment& experiment,
                                        const WorkDir& work_dir) {
  const Settings& settings = experiment.settings;
  std::vector<std::string> names = settings.policies;
  if (names.empty()) {
    names = {kNoFilter, kBuiltinBloom, kBuiltinRibbon};
    for (const char* name :
         {"trommel.bloom", "trommel.cuckoo", "trommel.ribbon", "trommel"}) {
      names.push_back(SizedPolicy(name, settings.bits_per_key));
    }
  }
  std::vector<Contender> contenders;
  for (const Policy& policy : experiment.Resolve(names, work_dir)) {
    if (settings.workload == Workload::kColumns && policy.has_filter()) {
      contenders.push_back({policy, true});
    }
    contenders.push_back({policy, false});
  }
  return contenders;
}

std::string LabelOf(const Contender& contender, Workload workload) {
  const Policy& policy = contender.policy;
  if (workload != Workload::kColumns || !policy.has_filter()) {
    return policy.name;
  }
  return policy.name + (contender.row_filter ? " (row)" : " (row+column)");
}

Outcome LoadContender(const Experiment& experiment, const Contender& contender,
                      const std::string& path, tools::ProgressBar& progress) {
  const Settings& settings = experiment.settings;
  Outcome outcome;
  outcome.label = LabelOf(contender, settings.workload);
  outcome.contender = contender;

  const auto start = std::chrono::steady_clock::now();
  outcome.tree = Load(experiment, contender, path, progress);
  outcome.load_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
          .count();
  outcome.limit = outcome.tree.Limit(settings.bits_per_key);
  return outcome;
}

void LookUp(const Experiment& experiment, const std::string& path,
            Outcome& outcome) {
  const Settings& settings = experiment.settings;
  const Contender& contender = outcome.contender;
  const size_t flushes = experiment.plan.flushes().size();
  const size_t kept_flushes =
      settings.shape == TreeShape::kFifo ? outcome.tree.runs.size() : flushes;
  if (kept_flushes == 0) {
    throw tools::Error("FIFO compaction kept no file; raise its size limit");
  }
  Prober prober(settings, experiment.data,
                experiment.plan.LiveKeys(flushes - kept_flushes));
  rocksdb::Options frozen = experiment.options;
  frozen.disable_auto_compactions = true;
  prober.CheckAllKeys(
      *Database(ContenderOptions(settings, frozen, contender, DataCache::kOn),
                path, rocksdb::FileSystem::Default()));

  const auto measure = [&](const Contender& reader, StopAt stop) {
    ReadCounters counters;
    const Database db(ContenderOptions(settings, frozen, reader), path,
                      NewCountingFileSystem(outcome.tree, counters));
    return prober.Measure(*db, counters, stop);
  };
  const StopAt stop =
      settings.lookups
          ? StopAt{*settings.lookups, std::numeric_limits<uint64_t>::max()}
          : kPreciseCount;
  frozen.use_direct_reads = settings.direct_io;
  outcome.lookups = measure(contender, stop);
  frozen.use_direct_reads = false;
  outcome.unfiltered_reads =
      contender.policy.has_filter()
          ? measure({}, {std::min(stop.lookups, kUnfilteredCount.lookups),
                         kUnfilteredCount.wasted_reads})
                .missing.reads_per_lookup()
          : outcome.wasted_reads();
  outcome.wrong = prober.wrong();
}

void LoadTogether(const Experiment& experiment,
                  const std::vector<Contender>& contenders, size_t count,
                  const WorkDir& work_dir, std::vector<Outcome>& outcomes) {
  const size_t first = outcomes.size();
  outcomes.resize(first + count);
  tools::ProgressBar progress(
      fmt::format("Loading {} of {}", first + count, contenders.size()),
      count * experiment.plan.flushes().size());
  RunTasks(count, count, [&](size_t task) {
    const size_t i = first + task;
    outcomes[i] = LoadContender(experiment, contenders[i],
                                work_dir.PathOf(DatabaseName(i)), progress);
  });
}

}  // namespace

// Each read that would be made without filters is one trial of a filter.
tools::Interval Outcome::WastedReadsInterval() const {
  const Tally& missing = lookups.missing;
  const uint64_t trials =
      std::max<uint64_t>({missing.data_reads, missing.lookups,
                          static_cast<uint64_t>(std::llround(
                              unfiltered_reads * missing.lookups))});
  const tools::Interval rate =
      tools::BinomialInterval(missing.data_reads, trials);
  const double trials_per_key = static_cast<double>(trials) / missing.lookups;
  return {rate.low * trials_per_key, rate.high * trials_per_key};
}

double Outcome::ShareAvoided() const {
  return wasted_reads() >= unfiltered_reads
             ? 0
             : 1 - wasted_reads() / unfiltered_reads;
}

bool Report::HasSameRuns() const {
  return std::all_of(outcomes.begin(), outcomes.end(), [&](const auto& other) {
    return other.tree.HasSameRuns(outcomes.front().tree);
  });
}

Report RunBenchmark(const Settings& settings) {
  const DataSet data(settings);
  const WorkDir work_dir(settings.workspace);
  const Experiment experiment(settings, data, work_dir.PathOf("sample.sst"));

  Report report = {experiment.ActualSettings(), {}};
  const std::vector<Contender> contenders =
      ChooseContenders(experiment, work_dir);
  const size_t jobs = settings.jobs != 0 ? settings.jobs : CoreCount();
  for (size_t i = 0; i < contenders.size(); ++i) {
    if (i % jobs == 0) {
      LoadTogether(experiment, contenders,
                   std::min(jobs, contenders.size() - i), work_dir,
                   report.outcomes);
    }
    LookUp(experiment, work_dir.PathOf(DatabaseName(i)), report.outcomes[i]);
    work_dir.Discard(DatabaseName(i));
  }
  return report;
}

}  // namespace trommel::bench
