// A minimal perfect hash in about 3.06 bits per key, by levels of bits
// (BBHash).
//
// Each level has one bit for each key that is still unplaced. A key that has a
// bit to itself sets it, and its number is how many set bits come before that.
// The others, about 63%, go on to the next level.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/library/parts/bit_array.h"
#include "core/library/parts/envelope.h"
#include "trommel/filter.h"

namespace trommel::library {

class PerfectHash {
 public:
  // e bits in the levels, and an eighth as much to count them quickly.
  static constexpr double kBitsPerKey = 2.718 * 1.125;

  // The keys are distinct.
  explicit PerfectHash(std::vector<Key> keys);

  uint64_t size() const { return size_; }
  uint64_t bits() const { return bits_.size() + 64 * ranks_.size(); }
  // Below size(). Arbitrary, or empty, for a key that was not given.
  std::optional<uint64_t> Index(Key key) const;

  void Write(FileWriter& out) const;
  explicit PerfectHash(FileReader& in);

 private:
  // Works out the two lists below from the bits, and checks the bits by that.
  void FindLevels();
  // The set bits before `bit`.
  uint64_t Rank(uint64_t bit) const;

  uint64_t size_;
  BitArray bits_;
  std::vector<uint64_t> level_sizes_;
  // The rank of every 512th bit.
  std::vector<uint64_t> ranks_;
};

}  // namespace trommel::library
