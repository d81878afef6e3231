// The geometry of a ribbon filter, shared by its builder and its readers.
// docs/kinds.md explains the structure, and docs/formats.md the stored layout.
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

// A row spans 64 slots, and starts at the start of a unit.
inline constexpr size_t kUnitSlots = 8;
inline constexpr size_t kRowSlots = 64;
inline constexpr size_t kRowUnits = kRowSlots / kUnitSlots;

// The solution has a byte for each unit and result bit. It is stored in planes
// of up to this many result bits, so that a row's bytes in a plane are one run
// of at most 64.
inline constexpr size_t kPlaneBits = 8;

inline constexpr size_t kMaxLayers = 8;
inline constexpr size_t kSeeds = 32;
inline constexpr size_t kMaxResultBits = 32;
// Lets a reader load the codes, which the solution follows, four bytes at once.
inline constexpr size_t kMinSolutionBytes = 4;

// A bucket has 2^shift units and a 2-bit code, which says how many of its first
// units have their keys bumped to the next layer.
inline constexpr unsigned kMinBucketShift = 2;
inline constexpr unsigned kMaxBucketShift = 4;
constexpr size_t BumpedUnits(unsigned bucket_shift, unsigned code) {
  constexpr size_t kUnits[3][4] = {{0, 1, 2, 4}, {0, 1, 3, 8}, {0, 2, 4, 16}};
  return kUnits[bucket_shift - kMinBucketShift][code];
}

// A hash is its own row: bit j is the coefficient of the j-th slot from the
// start that this gives.
constexpr size_t UnitOf(uint64_t hash, size_t layer_units) {
  return Reduce(hash * 0x9E3779B97F4A7C15, layer_units);
}

// Eight consecutive units of a plane. Word u % 8 is unit u's, and its byte j
// holds the plane's j-th result bit of the unit's eight slots.
using PlaneWords = std::array<uint64_t, kRowUnits>;
using SolutionWords = std::array<PlaneWords, kMaxResultBits / kPlaneBits + 1>;

// The units after the last pivot are free. They are not stored, and read as
// these.
inline constexpr SolutionWords kUnstoredWords = [] {
  SolutionWords words = {};
  for (size_t bit = 0; bit < words.size() * kPlaneBits; ++bit) {
    for (size_t unit = 0; unit < kRowUnits; ++unit) {
      words[bit / kPlaneBits][unit] |= (Rehash(bit, 0) >> (8 * unit) & 0xFF)
                                       << (bit % kPlaneBits * 8);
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

  // Sets `result_bits` and `narrow_units` to use up to `bytes` bytes.
  void SpendOnSolution(size_t bytes);

  size_t Buckets(size_t layer) const {
    return (size_t{layer_units[layer]} + (1U << bucket_shift) - 1) >>
           bucket_shift;
  }
  size_t CodeBytes() const;
  size_t SolutionBytes() const {
    return (result_bits + 1) * stored_units - narrow_units;
  }

  // The result bits of a row that starts at `unit`.
  size_t Width(size_t unit) const {
    return result_bits + (unit >= narrow_units ? 1 : 0);
  }

  // Planes are stored last to first, so that reading 64 bytes of a later plane
  // stays within the solution. Only the last has wide units.
  size_t LastPlane() const { return result_bits / kPlaneBits; }
  // Where a stored unit's bytes in a plane start, within the solution.
  size_t Offset(size_t plane, size_t unit) const {
    assert(plane <= LastPlane() && unit < stored_units);
    if (plane < LastPlane()) {
      return SolutionBytes() - ((plane + 1) * stored_units - unit) * kPlaneBits;
    }
    return unit * (result_bits % kPlaneBits) + unit -
           std::min(unit, narrow_units);
  }

  // Units before `narrow_units` have `result_bits` bytes, the rest one more.
  size_t result_bits = 0;
  size_t narrow_units = 0;
  size_t stored_units = 0;
  unsigned bucket_shift = kMaxBucketShift;
  // The layers follow one another in one band. The last bumps nothing.
  uint8_t layer_count = 0;
  uint8_t last_layer_seed = 0;
  std::array<uint32_t, kMaxLayers> layer_units = {};
};

}  // namespace trommel::block::ribbon
