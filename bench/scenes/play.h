// One policy's load and lookups in a scene, averaged over the checkpoints.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bench/scenes/checkpoint.h"
#include "tools/common/progress.h"

namespace trommel::bench {

// Of one store, or of all. They are means over the checkpoints, except for the
// highest. Reads are for one lookup in any store.
struct Figures {
  double bits_per_key = 0;
  double highest_bits_per_key = 0;
  double filter_bytes = 0;
  uint64_t highest_filter_bytes = 0;
  // Calculated, in a growing scene only.
  double wasted_reads = 0;
  // Counted: every block read from a file, whether data, filter or index.
  double block_reads = 0;
};

// Lookups in the stores as the load left them, after a restart.
struct Visit {
  double cache_bytes_per_key = 0;
  double hit_share = 0;
  Measurement lookups = {};
};

struct Outcome : Figures {
  double ratio_to_limit() const { return wasted_reads / limit; }
  const Policy& policy() const { return contender.policy; }

  Contender contender;
  // Its directory in Stage::work_dir.
  std::string database;
  double load_seconds = 0;
  std::vector<Checkpoint> checkpoints;
  std::vector<Figures> stores;
  // The relative standard error of `wasted_reads`.
  double error = 0;
  // At Scene::bits_per_key.
  double limit = 0;
  // Summed over the checkpoints.
  Tally counted;
  std::vector<Visit> visits;
  // In Form::kTree: data blocks read for a missing key with no policy set.
  double unfiltered_reads = 0;
  WrongAnswers wrong;
};

// Creates the stores, and leaves them closed. Advances `progress` by one for
// each flush. Policies that would share a pool of memory wait for one another.
Outcome Play(const Stage& stage, const Contender& contender,
             const std::string& database, tools::ProgressBar& progress);

}  // namespace trommel::bench
