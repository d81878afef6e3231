// The headline: Trommel beside the best that RocksDB offers, both at equal
// memory and at equal wasted reads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bench/scenes/run_scene.h"

namespace trommel::bench {

struct Headline {
  // The policies, in the order of both vectors.
  enum Entry {
    kBloom,
    kRibbon,
    kTunedRibbon,
    kTrommelRibbon,
    kTrommel,
    kEntryCount
  };

  // Each policy at Settings::bits_per_key.
  SceneReport equal_memory;
  // Each in the least memory that was found to waste no more than kBloom.
  std::vector<std::optional<SceneOutcome>> equal_reads;
};

// As SceneSettings, but with fewer keys, and a checkpoint at every late flush.
Settings HeadlineSettings(const std::string& words, Settings base);

// `settings` must have a scene. Throws Error.
Headline RunHeadline(const Settings& settings);

}  // namespace trommel::bench
