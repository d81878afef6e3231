// The geometry of a ribbon filter, shared by its builder and its readers.
// docs/ribbon.md explains the structure and draws the stored layout.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/hash.h"

namespace trommel::block::ribbon {

// Rows start at multiples of a unit. The solution is stored by groups, as one
// word for each result bit.
inline constexpr size_t kUnitSlots = 8;
inline constexpr size_t kGroupSlots = 64;
inline constexpr size_t kGroupUnits = kGroupSlots / kUnitSlots;

inline constexpr size_t kMaxLayers = 8;
inline constexpr size_t kSeeds = 32;
inline constexpr size_t kMaxResultBits = 32;
// Lets a reader load the codes, which the words follow, four bytes at a time.
inline constexpr size_t kMinWordBytes = 4;

// A bucket has 2^shift units and a 2-bit code, which says how many of its first
// units have their keys bumped to the next layer.
inline constexpr unsigned kMinBucketShift = 2;
inline constexpr unsigned kMaxBucketShift = 4;
constexpr size_t BumpedUnits(unsigned bucket_shift, unsigned code) {
  constexpr size_t kUnits[3][4] = {{0, 1, 2, 4}, {0, 1, 3, 8}, {0, 2, 4, 16}};
  return kUnits[bucket_shift - kMinBucketShift][code];
}

// A hash is its own row: bit j is the coefficient of the one slot, among the 64
// from the row's start, whose number is j modulo 64. This gives the start.
constexpr size_t UnitOf(uint64_t hash, size_t layer_units) {
  return Reduce(hash * 0x9E3779B97F4A7C15, layer_units);
}

// The slots after the last pivot are free. They are not stored, and read as
// these words.
constexpr uint64_t UnstoredWord(size_t result_bit) {
  return Rehash(result_bit, 0);
}

struct Shape {
  // The shape that a payload declares, if it fits the payload exactly.
  static std::optional<Shape> Parse(std::string_view payload,
                                    uint8_t parameter);

  // What starts the payload, and the kind's byte of the trailer.
  std::string Header() const;
  uint8_t Parameter() const;

  // Sets `result_bits` and `narrow_groups` to use up to `bytes` bytes.
  void SpendOnWords(size_t bytes);

  size_t Buckets(size_t layer) const {
    return (size_t{layer_units[layer]} + (1U << bucket_shift) - 1) >>
           bucket_shift;
  }
  size_t CodeBytes() const;
  size_t WordBytes() const;

  // The last group may be partial. Its words have one byte for each unit.
  size_t FullGroups() const { return stored_units / kGroupUnits; }
  size_t PartialUnits() const { return stored_units % kGroupUnits; }

  // In arithmetic, since a branch on a probe's group would be unpredictable.
  size_t Width(size_t group) const { return result_bits - IfWide(group); }
  size_t FirstWord(size_t group) const {
    return group * Width(group) - (narrow_groups & IfWide(group));
  }
  // All ones for a wide group, and zero for a narrow one.
  size_t IfWide(size_t group) const {
    return ~(static_cast<ptrdiff_t>(group - narrow_groups) >> 63);
  }

  // Groups before `narrow_groups` have `result_bits` words, the rest one more.
  size_t result_bits = 0;
  size_t narrow_groups = 0;
  size_t stored_units = 0;
  unsigned bucket_shift = kMaxBucketShift;
  // The layers follow one another in one band. The last bumps nothing.
  uint8_t layer_count = 0;
  uint8_t last_layer_seed = 0;
  std::array<uint32_t, kMaxLayers> layer_units = {};
};

}  // namespace trommel::block::ribbon
