// An array of counters or fingerprints of 1 to 64 bits each, with no gaps.
#pragma once

#include <cstdint>
#include <utility>

#include "core/library/parts/bit_array.h"
#include "core/library/parts/envelope.h"

namespace trommel::library {

class PackedArray {
 public:
  PackedArray(uint64_t size, uint32_t width)
      : PackedArray(size, width, BitArray(size * width)) {}

  uint64_t size() const { return size_; }
  uint32_t width() const { return width_; }
  uint64_t bits() const { return bits_.size(); }

  uint64_t Get(uint64_t i) const { return bits_.GetField(i * width_, width_); }
  void Prefetch(uint64_t i) const { bits_.Prefetch(i * width_); }
  // `value` must fit.
  void Set(uint64_t i, uint64_t value) {
    bits_.SetField(i * width_, width_, value);
  }
  // Widens every element first if `value` does not fit.
  void SetWidening(uint64_t i, uint64_t value) {
    if (value > LowBits(width_)) Widen(BitWidth(value));
    Set(i, value);
  }

  uint64_t CountNonZero() const;

  // The width, then the bits; the size is the owner's to store.
  void Write(FileWriter& out) const;
  static PackedArray Read(FileReader& in, uint64_t size,
                          uint32_t max_width = 64);

 private:
  PackedArray(uint64_t size, uint32_t width, BitArray bits)
      : size_(size), width_(width), bits_(std::move(bits)) {}
  void Widen(uint32_t width);

  uint64_t size_;
  uint32_t width_;
  BitArray bits_;
};

// The sum, or `limit` if that is less. `count` is at most `limit`.
constexpr uint64_t AddUpTo(uint64_t limit, uint64_t count, uint64_t more) {
  return more > limit - count ? limit : count + more;
}

}  // namespace trommel::library
