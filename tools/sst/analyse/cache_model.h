// How often lookups miss RocksDB's LRU block cache, once it is warm.
#pragma once

#include <vector>

namespace trommel::tools::sst {

// Blocks of one size that are all equally likely to be asked for.
struct BlockGroup {
  enum class Role { kFilter, kIndex, kData };

  Role role = Role::kData;
  double blocks = 0;
  double bytes = 0;
  // For the whole group, per lookup.
  double requests = 0;
  bool pinned = false;
};

// Per lookup.
struct CacheMisses {
  double filter = 0;
  double index = 0;
};

CacheMisses PredictMisses(const std::vector<BlockGroup>& groups,
                          double cache_bytes);

}  // namespace trommel::tools::sst
