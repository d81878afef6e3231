// One policy's load and lookups in a scene, averaged over the checkpoints.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bench/reads/loader.h"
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

// Creates the database at `path`, and leaves it closed. Advances `progress` by
// one for each flush.
SceneOutcome PlayScene(const Experiment& experiment, const Policy& policy,
                       const std::string& path, tools::ProgressBar& progress);

}  // namespace trommel::bench
