// Wasted reads, as each file's misses times its measured false-positive rate.
#pragma once

#include <vector>

#include "bench/scenes/checkpoint.h"

namespace trommel::bench {

// Probes the filters with keys that they lack, and sets the wasted reads of
// every file. Returns the relative standard error of their sum.
double MeasureWastedReads(const Contender& contender,
                          const FilterBlocks& filters,
                          std::vector<Checkpoint>& checkpoints);

}  // namespace trommel::bench
