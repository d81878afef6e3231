// The geometry of a ribbon filter, shared by its builder and its readers.
// ribbon.h explains the algorithm and its words.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/hash.h"

namespace trommel::block::ribbon {

// The ribbon width is 64 slots, and a row starts at the start of a block.
inline constexpr size_t kBlockSlots = 8;
inline constexpr size_t kRowSlots = 64;
inline constexpr size_t kRowBlocks = kRowSlots / kBlockSlots;

// The solution has a byte for each block and column. It is stored in groups of
// up to this many columns, so that a row's bytes in a group are one run of at
// most 64.
inline constexpr size_t kGroupColumns = 8;

inline constexpr size_t kMaxLayers = 8;
inline constexpr size_t kSeeds = 32;
inline constexpr size_t kMaxResultBits = 32;
// Lets a reader load the codes, which the solution follows, four bytes at once.
inline constexpr size_t kMinSolutionBytes = 4;

// A bucket has 2^shift blocks, and a 2-bit code for its threshold: the number
// of its first blocks whose keys are bumped to the next layer.
inline constexpr unsigned kMinBucketShift = 2;
inline constexpr unsigned kMaxBucketShift = 4;
constexpr size_t Threshold(unsigned bucket_shift, unsigned code) {
  constexpr size_t kThresholds[3][4] = {
      {0, 1, 2, 4}, {0, 1, 3, 8}, {0, 2, 4, 16}};
  return kThresholds[bucket_shift - kMinBucketShift][code];
}

// A hash is its own row: bit j is the coefficient of the j-th slot from the
// start that this gives.
constexpr size_t StartBlock(uint64_t hash, size_t layer_blocks) {
  return Reduce(hash * 0x9E3779B97F4A7C15, layer_blocks);
}

// Eight consecutive blocks of a group. Word b % 8 is block b's, and its byte j
// holds the group's j-th column of the block's eight slots.
using GroupWords = std::array<uint64_t, kRowBlocks>;
using SolutionWords =
    std::array<GroupWords, kMaxResultBits / kGroupColumns + 1>;

// The blocks after the last pivot are free. They are not stored, and read as
// these.
inline constexpr SolutionWords kUnstoredWords = [] {
  SolutionWords words = {};
  for (size_t bit = 0; bit < words.size() * kGroupColumns; ++bit) {
    for (size_t block = 0; block < kRowBlocks; ++block) {
      words[bit / kGroupColumns][block] |=
          (Rehash(bit, 0) >> (8 * block) & 0xFF) << (bit % kGroupColumns * 8);
    }
  }
  return words;
}();

struct Shape {
  // The shape that a payload declares, if it fits the payload exactly.
  static std::optional<Shape> Parse(std::string_view payload,
                                    uint8_t parameter);

  // What starts the payload, and the kind's byte of the trailer.
  std::string Header() const;
  uint8_t Parameter() const;

  // Sets `result_bits` and `narrow_blocks` to use up to `bytes` bytes.
  void SpendOnSolution(size_t bytes);

  size_t Buckets(size_t layer) const {
    return (size_t{layer_blocks[layer]} + (1U << bucket_shift) - 1) >>
           bucket_shift;
  }
  size_t CodeBytes() const;
  size_t SolutionBytes() const {
    return (result_bits + 1) * stored_blocks - narrow_blocks;
  }

  // The result bits of a row that starts at `block`.
  size_t Width(size_t block) const {
    return result_bits + (block >= narrow_blocks ? 1 : 0);
  }

  // Groups are stored last to first, so that reading 64 bytes of a later group
  // stays within the solution. Only the last has wide blocks.
  size_t LastGroup() const { return result_bits / kGroupColumns; }
  // Where a stored block's bytes in a group start, within the solution.
  size_t Offset(size_t group, size_t block) const {
    assert(group <= LastGroup() && block < stored_blocks);
    if (group < LastGroup()) {
      return SolutionBytes() -
             ((group + 1) * stored_blocks - block) * kGroupColumns;
    }
    return block * (result_bits % kGroupColumns) + block -
           std::min(block, narrow_blocks);
  }

  // Blocks before `narrow_blocks` have `result_bits` bytes, the rest one more.
  size_t result_bits = 0;
  size_t narrow_blocks = 0;
  size_t stored_blocks = 0;
  unsigned bucket_shift = kMaxBucketShift;
  // The layers follow one another in one band. The last bumps nothing.
  uint8_t layer_count = 0;
  uint8_t last_layer_seed = 0;
  std::array<uint32_t, kMaxLayers> layer_blocks = {};
};

}  // namespace trommel::block::ribbon
