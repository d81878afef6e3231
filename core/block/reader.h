// A validated view of a filter block.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace trommel::block {

struct Description {
  // For reports, such as {"probes", 7}.
  std::vector<std::pair<std::string_view, double>> parameters;
  // What the block's own contents predict for an absent key.
  double expected_fp_rate = 1;
};

// Borrows the block's bytes, which may have any alignment, and reads nothing
// outside them. Safe to share between threads.
class Reader {
 public:
  virtual ~Reader() = default;

  // `hash` is HashKey(key).
  virtual bool MayContain(uint64_t hash) const = 0;

  // Prefetches, so it beats a loop on filters that are not in cache.
  virtual void MayContainBatch(const uint64_t* hashes, size_t count,
                               bool* answers) const = 0;

  // May read the whole block.
  virtual Description Describe() const = 0;
};

}  // namespace trommel::block
