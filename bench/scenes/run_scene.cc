#include "bench/scenes/run_scene.h"

#include "bench/common/parallel.h"
#include "bench/scenes/visits.h"
#include "plugin/budget/allocation.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

Contender ResolveOrTune(const Stage& stage, const std::string& name) {
  const double bits = stage.scene.bits_per_key;
  if (name != kRibbonByLevel || stage.scene.form != Scene::Form::kGrowing) {
    return stage.Resolve(name, bits);
  }
  tools::ProgressBar progress("Tuning", stage.scene.flushes);
  return TuneRibbonByLevel(
      stage, PlayOnce(stage, stage.Resolve(kBuiltinBloom, bits), progress),
      bits);
}

std::vector<Contender> ChooseContenders(const Stage& stage) {
  const Scene& scene = stage.scene;
  std::vector<Contender> contenders;
  for (const std::string& name :
       scene.policies.empty() ? scene.default_policies(scene.bits_per_key)
                              : scene.policies) {
    const Contender contender = ResolveOrTune(stage, name);
    if (scene.workload == Workload::kColumns && contender.policy.has_filter()) {
      contenders.emplace_back(contender).row_filter = true;
    }
    contenders.push_back(contender);
  }
  return contenders;
}

}  // namespace

Outcome PlayOnce(const Stage& stage, const Contender& contender,
                 tools::ProgressBar& progress) {
  Outcome outcome = Play(stage, contender, stage.NewDatabaseName(), progress);
  stage.work_dir.Discard(outcome.database);
  return outcome;
}

Contender TuneRibbonByLevel(const Stage& stage, const Outcome& baseline,
                            double bits_per_key) {
  // The built-in Ribbon stores about this many bits to halve its rate.
  constexpr double kOverhead = 1.04;
  const size_t levels = stage.options.num_levels;
  std::vector<plugin::Demand> demands(levels);
  // Over the entries, this is the size of the file that holds an average key.
  std::vector<double> squared_entries(levels);
  for (const Checkpoint& checkpoint : baseline.checkpoints) {
    for (const std::vector<FileLoad>& run : checkpoint.runs) {
      for (const FileLoad& file : run) {
        if (!file.in_budget) continue;
        demands[file.level].entries += file.entries;
        demands[file.level].misses += file.misses;
        squared_entries[file.level] += 1.0 * file.entries * file.entries;
      }
    }
  }
  const std::vector<double> bits =
      plugin::AllocateBits(demands, bits_per_key / kOverhead);

  // A level that was empty at every checkpoint follows the one above it.
  std::string ribbon = stage.Resolve(kBuiltinRibbon, bits_per_key).policy.text;
  Policy policy = {kRibbonByLevel, ""};
  for (size_t level = 0; level < levels; ++level) {
    if (const double entries = demands[level].entries; entries > 0) {
      ribbon = stage.RibbonFor(
          bits[level] * kOverhead,
          static_cast<uint64_t>(squared_entries[level] / entries));
    }
    policy.text += level == 0 ? ribbon : ',' + ribbon;
  }
  return {policy,
          std::vector<StorePolicy>(stage.scene.stores.size(), {policy})};
}

SceneReport RunScene(const Scene& scene) {
  const Stage stage(scene);
  if (scene.direct_io && !stage.work_dir.HasDirectIo()) {
    throw tools::Error(
        "--direct-io needs a --dir that supports it, and so does --pressure");
  }
  const std::vector<Contender> contenders = ChooseContenders(stage);
  SceneReport report = {stage.scene, std::vector<Outcome>(contenders.size())};
  for (Outcome& outcome : report.outcomes) {
    outcome.database = stage.NewDatabaseName();
  }
  {
    tools::ProgressBar progress(scene.name,
                                contenders.size() * stage.scene.flushes);
    RunTasks(contenders.size(), scene.jobs, [&](size_t i) {
      Outcome& outcome = report.outcomes[i];
      outcome = Play(stage, contenders[i], outcome.database, progress);
    });
  }
  MakeVisits(stage, report.outcomes);
  return report;
}

}  // namespace trommel::bench
