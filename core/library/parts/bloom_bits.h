// A Bloom filter of bits: the classic filter, and each layer of the scalable,
// attenuated and cascaded ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/library/parts/bit_array.h"
#include "core/library/parts/envelope.h"
#include "core/library/parts/key_hashes.h"
#include "trommel/sizing.h"

namespace trommel::library {

// A key's bits are its positions among `unfolded.slots`, shifted right by
// `folds`. Halving an even number of slots has the same effect as that shift,
// so `folds` counts only from the first fold of an odd number.
struct BloomLayout {
  uint64_t bits() const { return ((unfolded.slots - 1) >> folds) + 1; }
  uint64_t Bit(Key key, uint32_t i) const {
    return Position(key, i, unfolded.slots) >> folds;
  }

  void Write(FileWriter& out) const;
  static BloomLayout Read(FileReader& in);

  BloomShape unfolded;
  uint32_t folds = 0;
};

class BloomBits {
 public:
  explicit BloomBits(BloomShape shape);
  // `bits` has layout.bits() bits.
  BloomBits(BloomLayout layout, BitArray bits)
      : layout_(layout), bits_(std::move(bits)) {}

  const BloomLayout& layout() const { return layout_; }
  const BitArray& bits() const { return bits_; }
  BloomShape shape() const { return {bits_.size(), layout_.unfolded.hashes}; }
  double FpRate() const;

  // Returns how many bits were not set before.
  uint32_t Insert(Key key);
  void InsertBatch(const Key* keys, size_t count);
  bool MayContain(Key key) const;
  void MayContainBatch(const Key* keys, size_t count, bool* answers) const;

  void RequireSameLayout(const BloomBits& other) const;
  void UnionWith(const BloomBits& other);
  void IntersectWith(const BloomBits& other);
  void Fold();

  void Write(FileWriter& out) const;
  static BloomBits Read(FileReader& in);

 private:
  BloomLayout layout_;
  BitArray bits_;
};

}  // namespace trommel::library
