// Plays a scene for each policy.
//
//   Settings settings = SceneSettings("cached+skew");
//   settings.policies = {"trommel:10"};
//   settings.keys = 170'000;
//   double ratio = RunScene(settings).outcomes[0].ratio_to_limit();
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "bench/scenes/play.h"

namespace trommel::bench {

// A scene's keys and plan, on which policies may be played from many threads.
class Stage {
 public:
  // `settings` must outlive it. `plays` sizes the progress bar.
  Stage(const Settings& settings, size_t plays);

  const Experiment& experiment() const { return experiment_; }

  // Takes any name that --policy does. Built-in ones store `bits_per_key`.
  Policy Resolve(const std::string& name, double bits_per_key);

  SceneOutcome Play(const Policy& policy);

  // Of the built-in Bloom at Settings::bits_per_key. It is played only once.
  const SceneOutcome& Baseline();

 private:
  Policy TuneRibbonByLevel(double bits_per_key);
  SceneOutcome PlayAnew(const Policy& policy);

  const DataSet data_;
  const WorkDir work_dir_;
  const Experiment experiment_;
  tools::ProgressBar progress_;
  std::atomic<size_t> plays_ = 0;
  // Calibrations share one file.
  std::mutex calibration_mutex_;
  std::mutex baseline_mutex_;
  std::optional<SceneOutcome> baseline_;
};

struct SceneReport {
  // With the real numbers of keys and flushes.
  Settings settings;
  std::vector<SceneOutcome> outcomes;
};

// `base`, with the scene that `words` name and its default load. Throws Error.
Settings SceneSettings(const std::string& words, Settings base = {});

// Throws Error.
SceneReport RunScene(const Settings& settings);

}  // namespace trommel::bench
