// Sorted runs: how often a missing key meets each.
#pragma once

#include <string_view>
#include <vector>

#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

struct FileRange {
  std::string_view smallest;
  std::string_view largest;
  double keys = 0;
};

// For each run of disjoint files, the share of missing keys that fall inside
// it. They are taken to be spread like the stored keys, so it is the share of
// all keys that are in files which overlap the run.
std::vector<double> ShareOfLookups(std::vector<std::vector<FileRange>> runs,
                                   const KeyOrder& order);

}  // namespace trommel::tools::sst
