// Trommel beside the best that RocksDB offers, both at equal memory and at
// equal wasted reads.
#pragma once

#include <optional>
#include <vector>

#include "bench/scenes/run_scene.h"

namespace trommel::bench {

struct Comparison {
  // The policies, in the order of both vectors.
  enum Entry {
    kBloom,
    kRibbon,
    kTunedRibbon,
    kTrommelRibbon,
    kTrommel,
    kEntryCount
  };

  // Each policy at Scene::bits_per_key.
  SceneReport equal_memory;
  // Each in the least memory that was found to waste no more than kBloom.
  std::vector<std::optional<Outcome>> equal_reads;
};

// `scene` must be a growing one. Throws Error.
Comparison CompareAtEqualMemory(const Scene& scene);

}  // namespace trommel::bench
