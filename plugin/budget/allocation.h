// How to spread a memory budget over sorted runs (Monkey, SIGMOD 2017).
//
// A missing key is looked for in every run, so it wastes the sum of their
// false-positive rates. With b bits a key on average and shares s_i of the
// keys, that sum is least when run i gets b - H - log2(s_i) bits, where
// H = -sum(s_i * log2(s_i)); it is then 2^(H - b).
#pragma once

#include <vector>

namespace trommel::plugin {

// The bits a key for runs of these sizes that waste the fewest reads and
// average `bits_per_key`. A run that the formula puts below zero gets no
// filter, and the others share the budget. An empty run gets zero.
std::vector<double> AllocateBits(const std::vector<double>& run_entries,
                                 double bits_per_key);

// The limit: the fewest reads that a missing key can waste on these runs, with
// any filters of that total size.
double WastedReadsLimit(const std::vector<double>& run_entries,
                        double bits_per_key);

}  // namespace trommel::plugin
