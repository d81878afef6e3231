#include "bench/scenes/run_scene.h"

#include <algorithm>

#include "bench/common/parallel.h"
#include "plugin/budget/allocation.h"

namespace trommel::bench {

Stage::Stage(const Settings& settings, size_t plays)
    : data_(settings),
      work_dir_(settings.workspace),
      experiment_(settings, data_, work_dir_.PathOf("sample.sst")),
      progress_(settings.scene->name,
                plays * experiment_.plan.flushes().size()) {}

Policy Stage::Resolve(const std::string& name, double bits_per_key) {
  if (name == kRibbonByLevel) return TuneRibbonByLevel(bits_per_key);
  const std::lock_guard lock(calibration_mutex_);
  return ResolvePolicies({name}, experiment_.CalibrationFor(bits_per_key),
                         experiment_.settings.listener, work_dir_)[0];
}

// This expert knows each level's entries and misses in this very scene, and
// gives the levels the sizes that are best for them.
Policy Stage::TuneRibbonByLevel(double bits_per_key) {
  // The built-in Ribbon stores about this many bits to halve its rate.
  constexpr double kOverhead = 1.04;
  const size_t levels = experiment_.options.num_levels;
  std::vector<plugin::Demand> demands(levels);
  // Over the entries, this is the size of the file that holds an average key.
  std::vector<double> squared_entries(levels);
  for (const Checkpoint& checkpoint : Baseline().checkpoints) {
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
  const std::lock_guard lock(calibration_mutex_);
  Calibration calibration = experiment_.CalibrationFor(bits_per_key);
  Policy policy = {kRibbonByLevel, ""};
  for (size_t level = 0; level < levels; ++level) {
    if (demands[level].entries > 0) {
      calibration.bits_per_key = bits[level] * kOverhead;
      calibration.keys_per_table = static_cast<uint64_t>(
          squared_entries[level] / demands[level].entries);
    }
    if (level > 0) policy.text += ',';
    policy.text += CalibrateRibbon(calibration, work_dir_);
  }
  return policy;
}

SceneOutcome Stage::Play(const Policy& policy) {
  return policy.name == kBuiltinBloom ? Baseline() : PlayAnew(policy);
}

const SceneOutcome& Stage::Baseline() {
  const std::lock_guard lock(baseline_mutex_);
  if (!baseline_) {
    baseline_ =
        PlayAnew(Resolve(kBuiltinBloom, experiment_.settings.bits_per_key));
  }
  return *baseline_;
}

SceneOutcome Stage::PlayAnew(const Policy& policy) {
  const std::string name = DatabaseName(plays_++);
  SceneOutcome outcome =
      PlayScene(experiment_, policy, work_dir_.PathOf(name), progress_);
  work_dir_.Discard(name);
  return outcome;
}

Settings SceneSettings(const std::string& words, Settings base) {
  const Scene scene = ParseScene(words);
  base.scene = scene;
  base.keys = kSceneKeys;
  base.flushes = kSceneFlushes;
  base.partitioned = scene.partitioned;
  base.shape = scene.universal ? TreeShape::kUniversal
               : scene.window  ? TreeShape::kAscending
                               : TreeShape::kDynamic;
  return base;
}

SceneReport RunScene(const Settings& settings) {
  std::vector<std::string> names = settings.policies;
  if (names.empty()) {
    names = {kBuiltinBloom, kBuiltinRibbon,
             SizedPolicy("trommel", settings.bits_per_key)};
  }
  Stage stage(settings, names.size());
  std::vector<Policy> policies;
  policies.reserve(names.size());
  for (const std::string& name : names) {
    policies.push_back(stage.Resolve(name, settings.bits_per_key));
  }
  SceneReport report = {stage.experiment().ActualSettings(),
                        std::vector<SceneOutcome>(names.size())};
  RunTasks(names.size(), settings.jobs,
           [&](size_t i) { report.outcomes[i] = stage.Play(policies[i]); });
  return report;
}

}  // namespace trommel::bench
