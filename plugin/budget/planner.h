// Chooses a new filter's bits from a census. A pure function.
#pragma once

#include "plugin/budget/census.h"

namespace trommel::plugin {

struct NewFilter {
  // Any level-0 place stands for level 0.
  Place place = kBottom;
  bool is_flush = false;
  double entries = 0;
  // What the same flush or compaction has written before this filter, and the
  // census does not yet hold.
  Tally written;
  // For a partition of a level-0 file, a guess at the whole file's entries.
  double expected_file_entries = 0;
};

// The bits a key that keep the tree's average at `bits_per_key` and waste the
// fewest reads.
double PlanBitsPerKey(double bits_per_key, const Census& census,
                      const NewFilter& filter);

}  // namespace trommel::plugin
