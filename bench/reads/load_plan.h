// Which keys each flush writes. Every policy follows the same plan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bench/reads/settings.h"

namespace trommel::bench {

struct Write {
  uint32_t key;
  bool is_delete;
};

class LoadPlan {
 public:
  // Has fewer flushes than `settings` if there are fewer keys than that.
  LoadPlan(const Settings& settings, size_t keys);

  // Each is in key order, which is the cheapest way into a memtable, and has no
  // key twice.
  const std::vector<std::vector<Write>>& flushes() const { return flushes_; }

  // Whether each key exists after the load, if the first `dropped_flushes`
  // have been thrown away whole, as FIFO compaction does.
  std::vector<bool> LiveKeys(size_t dropped_flushes) const;

 private:
  size_t keys_;
  std::vector<std::vector<Write>> flushes_;
};

}  // namespace trommel::bench
