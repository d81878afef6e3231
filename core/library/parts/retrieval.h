// Stores a value for each of a fixed set of keys, without the keys: a standard
// ribbon. A key names up to 128 neighbouring slots, and its value is their XOR.
//
// The slots lie in blocks of 64, the last of which may be shorter. A block has
// bit 0 of all its slots, then bit 1, and so on.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/library/parts/bit_array.h"
#include "core/library/parts/envelope.h"
#include "trommel/filter.h"

namespace trommel::library {

class Retrieval {
 public:
  using Entry = std::pair<Key, uint64_t>;

  // The slots that the first try takes, and that nearly always suffice.
  static uint64_t SlotsFor(uint64_t entries);

  // The keys are distinct, and the values fit in `width` bits, 1 to 64. It
  // takes `slots`, at least 1, or more if the equations have no solution there.
  Retrieval(const std::vector<Entry>& entries, uint32_t width, uint64_t slots);

  uint64_t slots() const { return slots_; }
  // Arbitrary for a key that was not given.
  uint64_t Get(Key key) const;

  // The width is the owner's to store.
  void Write(FileWriter& out) const;
  Retrieval(FileReader& in, uint32_t width);

 private:
  // An equation over the slots from `start` on. Bit 0 of `slots` is set.
  struct Row {
    uint64_t start;
    __uint128_t slots;
  };
  Row RowOf(Key key) const;
  bool Solve(const std::vector<Entry>& entries);

  uint32_t width_;
  uint64_t slots_;
  uint64_t seed_ = 0;
  BitArray bits_;
};

}  // namespace trommel::library
