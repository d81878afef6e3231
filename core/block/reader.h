// A validated view of a filter block.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/hash.h"
#include "core/block/prefetch.h"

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
  void MayContainBatch(const uint64_t* hashes, size_t count,
                       bool* answers) const {
    MayContainEach(
        count, [hashes](size_t i) { return hashes[i]; }, answers);
  }

  // The same for hash_at(0) to hash_at(count - 1), each called once. Where the
  // kind allows it, a key's cache miss overlaps the hashing of the next keys.
  template <typename HashAt>
  void MayContainEach(size_t count, HashAt hash_at, bool* answers) const {
    const Lines lines = lines_;
    uint64_t hashes[kGroupKeys];
    for (size_t done = 0; done < count; done += kGroupKeys) {
      const size_t group = std::min(kGroupKeys, count - done);
      for (size_t i = 0; i < group; ++i) {
        hashes[i] = hash_at(done + i);
        if (lines.count != 0) Prefetch64Bytes(lines.Of(hashes[i]));
      }
      MayContainGroup(hashes, group, answers + done);
    }
  }

  // May read the whole block.
  virtual Description Describe() const = 0;

 protected:
  static constexpr size_t kGroupKeys = 64;

  // An array of 64-byte lines, of which a hash's top bits choose one.
  struct Lines {
    const char* Of(uint64_t hash) const {
      return first + Reduce(hash, count) * 64;
    }

    const char* first;
    size_t count;
  };

  // A kind whose probe reads one such line names them, and a batch prefetches
  // for it. Any other kind prefetches in MayContainGroup.
  explicit Reader(Lines lines = {nullptr, 0}) : lines_(lines) {}
  const Lines& lines() const { return lines_; }

  // Answers for up to kGroupKeys hashes.
  virtual void MayContainGroup(const uint64_t* hashes, size_t count,
                               bool* answers) const = 0;

 private:
  Lines lines_;
};

}  // namespace trommel::block
