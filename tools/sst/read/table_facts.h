// What an SST file says about itself.
#pragma once

#include <cstdint>
#include <string>

#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

struct TableFacts {
  // Entries other than range deletions.
  uint64_t keys = 0;
  // The keys and prefixes in the filter; with no filter, `keys`.
  uint64_t entries = 0;
  // With the index of its partitions.
  uint64_t filter_bytes = 0;
  // 0 unless the filter is partitioned.
  uint64_t partitions = 0;
  bool whole_keys = true;
  // These four may be empty.
  std::string prefix_extractor;
  std::string policy_name;
  // What the filter is stored under, if that is not the built-in name.
  std::string foreign_name;
  std::string family;
  KeyOrder order;
};

}  // namespace trommel::tools::sst
