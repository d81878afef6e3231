// Sorted runs: how often a missing key meets each, and how to share bits.
#pragma once

#include <string_view>
#include <vector>

#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

struct KeyRange {
  std::string_view smallest;
  std::string_view largest;
  double keys = 0;
};

// For each run of disjoint files, the share of missing keys that fall inside
// it. They are taken to be spread like the stored keys, so it is the share of
// all keys that are in files which overlap the run.
std::vector<double> ShareOfLookups(std::vector<std::vector<KeyRange>> runs,
                                   const KeyOrder& order);

// Filters that all get the same bits a key.
struct Demand {
  double entries = 0;
  // How many of them a missing key meets, on average.
  double lookups = 1;
};

// The bits a key that waste the fewest reads and add up to `total_bits`.
std::vector<double> ShareBits(const std::vector<Demand>& demands,
                              double total_bits);

// What a missing key wastes with those bits and perfect filters.
double LeastWastedReads(const std::vector<Demand>& demands, double total_bits);

}  // namespace trommel::tools::sst
