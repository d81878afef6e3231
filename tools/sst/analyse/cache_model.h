// How often requests miss one of RocksDB's caches, once it is warm.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tools/sst/read/info_log.h"

namespace trommel::tools::sst {

struct CacheShape {
  uint64_t shards = 1;
  double shard_capacity = 0;
  CacheKind kind = CacheKind::kLru;
  double high_priority_ratio = 0;

  // So few such entries fit in a shard that it matters which ones a hash puts
  // together.
  bool IsCrowdedBy(double charge) const {
    return shards > 1 && charge > shard_capacity / 16;
  }
};

// Entries of one size that are all equally likely to be asked for.
struct EntryGroup {
  double count = 0;
  // Of each, in the unit of the capacity.
  double charge = 0;
  // The share of all lookups that go to the group's column family.
  double traffic = 1;
  // The chance that one of those lookups asks for an entry of the group.
  double requests = 0;
  bool high_priority = false;
  bool pinned = false;
  // Groups of one visit are asked for in the same lookups, in the order of
  // their steps. Each step asks for one entry, from one of its groups.
  size_t visit = 0;
  int step = 0;
};

// For each group, the share of its requests that miss. The result is the same
// on every run, and takes some milliseconds whatever the size of the cache.
std::vector<double> MissRates(const std::vector<EntryGroup>& groups,
                              const CacheShape& cache);

}  // namespace trommel::tools::sst
