// Back-substitution of a whole block at once, for vectors of any width.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/lanes.h"

namespace trommel::block::ribbon {

// A block's eight pivots, rewritten so that each gives its slot's value from
// values that are known: those of later blocks, and of this block's free slots.
template <typename Lanes>
class BlockEquations {
 public:
  // `block` is modulo 8.
  TROMMEL_INLINE void Set(const uint64_t* pivots, size_t block) {
    static constexpr uint64_t kBits[kBlockSlots] = {1,  2,  4,  8,
                                                    16, 32, 64, 128};
    const size_t first_bit = block * kBlockSlots;
#pragma GCC unroll 4
    for (size_t i = 0; i < kVectors; ++i) {
      Vector rows;
      Vector own_bits;
      std::memcpy(&rows, pivots + i * kLanes, sizeof(Vector));
      std::memcpy(&own_bits, kBits + i * kLanes, sizeof(Vector));
      // A pivot loses its own slot. A free slot becomes equal to itself.
      rows ^= own_bits << first_bit;
#pragma GCC unroll 8
      for (size_t slot = i * kLanes + 1; slot < kBlockSlots; ++slot) {
        Lanes::AddIfBit(rows, &kShiftsToTop[first_bit + slot], pivots + slot);
      }
#pragma GCC unroll 8
      for (size_t other = 0; other < kRowBlocks; ++other) {
        masks_[other][i] = rows;
        Lanes::SpreadByte(masks_[other][i], other);
      }
    }
  }

  // The block's word in a group.
  TROMMEL_INLINE uint64_t Solve(const GroupWords& known) const {
    static constexpr uint64_t kSlots[kBlockSlots / 2] = {0, 1, 2, 3};
    Vector terms[kVectors] = {};
#pragma GCC unroll 8
    for (size_t block = 0; block < kRowBlocks; ++block) {
#pragma GCC unroll 4
      for (size_t i = 0; i < kVectors; ++i) {
        terms[i] ^= masks_[block][i] & known[block];
      }
    }
    // The parity of each byte goes to the bit of its lane's slot. Slots s and
    // s + 4 share the work, in the two nibbles of a byte.
    Vector values = {};
#pragma GCC unroll 2
    for (size_t i = 0; i < kVectors / 2; ++i) {
      const Vector low = terms[i];
      const Vector high = terms[i + kVectors / 2];
      const Vector highs = high ^ high << 4;
      Vector both = highs ^ ((low ^ low >> 4 ^ highs) & 0x0F0F0F0F0F0F0F0F);
      both ^= both >> 2;
      both ^= both >> 1;
      Vector slots;
      std::memcpy(&slots, kSlots + i * kLanes, sizeof(Vector));
      values |= (both & 0x1111111111111111) << slots;
    }
    return Lanes::Union(values);
  }

 private:
  using Vector = typename Lanes::Vector;
  static constexpr size_t kLanes = sizeof(Vector) / sizeof(uint64_t);
  static constexpr size_t kVectors = kBlockSlots / kLanes;

  // For each block, modulo 8: its byte of each equation, copied across a lane.
  Vector masks_[kRowBlocks][kVectors];
};

// Moves bit j to the lowest bit of byte j.
constexpr uint64_t BitPerByte(uint8_t bits) {
  return ((bits & 0x7FU) * 0x0002040810204081 & 0x0101010101010101) |
         uint64_t{bits} >> 7 << 56;
}

// A free slot takes the value of the slot 64 further on, with pseudo-random
// result bits flipped. Without that, the solution would decay to zeros, which
// every key passes.
__attribute__((noinline)) inline void FillFreeSlots(const uint64_t* pivots,
                                                    size_t block, size_t groups,
                                                    SolutionWords& words) {
  for (size_t slot = 0; slot < kBlockSlots; ++slot) {
    if (pivots[slot] != 0) continue;
    const uint64_t flips = Rehash(block * kBlockSlots + slot, 1);
    for (size_t group = 0; group < groups; ++group) {
      const auto eight = static_cast<uint8_t>(flips >> (group * kGroupColumns));
      words[group][block % kRowBlocks] ^= BitPerByte(eight) << slot;
    }
  }
}

// As Kernels::solve.
template <typename Lanes>
TROMMEL_INLINE void SolveInLanes(const uint64_t* pivots, size_t first_block,
                                 size_t blocks, size_t groups,
                                 SolutionWords& words) {
  assert(first_block % kRowBlocks == 0 && blocks <= kRowBlocks);
  assert(groups <= words.size());
  // These do not wait for one another, as the solutions below do.
  BlockEquations<Lanes> equations[kRowBlocks];
  for (size_t block = 0; block < blocks; ++block) {
    equations[block].Set(pivots + block * kBlockSlots, block);
  }
  for (size_t block = blocks; block-- > 0;) {
    const uint64_t* own = pivots + block * kBlockSlots;
    const uint64_t* end = own + kBlockSlots;
    if (__builtin_expect(std::find(own, end, 0) != end, 0)) {
      FillFreeSlots(own, first_block + block, groups, words);
    }
    for (size_t group = 0; group < groups; ++group) {
      words[group][block] = equations[block].Solve(words[group]);
    }
  }
}

}  // namespace trommel::block::ribbon
