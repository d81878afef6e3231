// Plays a scene for each policy, and averages over its checkpoints.
//
//   Settings settings = SceneSettings("cached+skew");
//   settings.policies = {"trommel:10"};
//   settings.keys = 170'000;
//   double ratio = RunScene(settings).outcomes[0].ratio_to_limit();
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bench/common/policies.h"
#include "bench/reads/settings.h"
#include "bench/scenes/checkpoint.h"

namespace trommel::bench {

// Reads are for one lookup. Figures are means over the checkpoints.
struct SceneOutcome {
  double ratio_to_limit() const { return wasted_reads / limit; }

  Policy policy;
  std::vector<Checkpoint> checkpoints;
  double wasted_reads = 0;
  // The relative standard error of `wasted_reads`.
  double error = 0;
  // At Settings::bits_per_key.
  double limit = 0;
  double bits_per_key = 0;
  double highest_bits_per_key = 0;
  // Summed over the checkpoints.
  CountedReads counted;
  uint64_t lost_keys = 0;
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
