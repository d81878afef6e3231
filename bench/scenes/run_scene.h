// Plays a scene for each policy.
//
//   Scene scene = ParseScene("five+lru=1");
//   scene.policies = {"trommel:fit"};
//   scene.keys = 200'000;
//   double reads = RunScene(scene).outcomes[0].block_reads;
#pragma once

#include <vector>

#include "bench/scenes/play.h"

namespace trommel::bench {

struct SceneReport {
  // With the real numbers of keys and flushes.
  Scene scene;
  std::vector<Outcome> outcomes;
};

// Plays it, and then frees its disk space.
Outcome PlayOnce(const Stage& stage, const Contender& contender,
                 tools::ProgressBar& progress);

// kRibbonByLevel: an expert who knows each level's entries and misses from
// `baseline`, and gives the levels the sizes that are best for them.
Contender TuneRibbonByLevel(const Stage& stage, const Outcome& baseline,
                            double bits_per_key);

// `scene` must come from ParseScene. Throws Error.
SceneReport RunScene(const Scene& scene);

}  // namespace trommel::bench
