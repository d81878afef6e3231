// An array of bits. Bit i is bit i % 8 of byte i / 8, in memory and in files.
#pragma once

#include <cstdint>
#include <vector>

#include "core/library/parts/envelope.h"

namespace trommel::library {

// `width` is from 0 to 64.
constexpr uint64_t LowBits(uint32_t width) {
  return width == 64 ? ~uint64_t{0} : (uint64_t{1} << width) - 1;
}

// The bits needed to write `value`; 1 for zero.
constexpr uint32_t BitWidth(uint64_t value) {
  return 64 - __builtin_clzll(value | 1);
}

class BitArray {
 public:
  explicit BitArray(uint64_t size = 0) { Grow(size); }

  uint64_t size() const { return size_; }
  // Bits past size() are zero.
  const std::vector<uint64_t>& words() const { return words_; }

  bool Get(uint64_t i) const { return (words_[i / 64] >> (i % 64) & 1) != 0; }
  void Set(uint64_t i) { words_[i / 64] |= uint64_t{1} << (i % 64); }
  void Prefetch(uint64_t i) const { __builtin_prefetch(&words_[i / 64]); }

  // The `width` bits, 1 to 64, from bit `first` on.
  uint64_t GetField(uint64_t first, uint32_t width) const {
    const uint32_t shift = first % 64;
    // Whether a field straddles two words is too random to branch on.
    const uint64_t last_word = words_[(first + width - 1) / 64];
    return (words_[first / 64] >> shift | last_word << 1 << (63 - shift)) &
           LowBits(width);
  }
  // `value` must fit.
  void SetField(uint64_t first, uint32_t width, uint64_t value) {
    const uint32_t shift = first % 64;
    const uint64_t change = GetField(first, width) ^ value;
    words_[first / 64] ^= change << shift;
    words_[(first + width - 1) / 64] ^= change >> 1 >> (63 - shift);
  }

  // Appends zeros up to `size`.
  void Grow(uint64_t size);
  uint64_t CountSet() const;
  // These three need an array of the same size.
  uint64_t CountSetInBoth(const BitArray& other) const;
  void Or(const BitArray& other);
  void And(const BitArray& other);

  // Calls visit(index) for each set bit, in order.
  template <typename Visit>
  void ForEachSet(Visit visit) const {
    for (uint64_t i = 0; i < words_.size(); ++i) {
      for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
        visit(i * 64 + __builtin_ctzll(word));
      }
    }
  }

  // One byte string; the size is the owner's to store.
  void Write(FileWriter& out) const;
  static BitArray Read(FileReader& in, uint64_t size);

 private:
  std::vector<uint64_t> words_;
  uint64_t size_ = 0;
};

}  // namespace trommel::library
