// Which keys each flush writes. Every policy follows the same plan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bench/scenes/scene.h"

namespace trommel::bench {

struct Write {
  uint32_t key;
  bool is_delete;
};

struct Flush {
  size_t store = 0;
  // In key order, which is the cheapest way into a memtable, and with no key
  // twice. Each key belongs to one store.
  std::vector<Write> writes = {};
  // Keys before this one have left the window by then.
  size_t first_kept = 0;
};

// `scene` has the real number of keys, and no more flushes than keys.
std::vector<Flush> PlanLoad(const Scene& scene);

}  // namespace trommel::bench
