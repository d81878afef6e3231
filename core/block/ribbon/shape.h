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

// The slots after the last pivot are free. They are not stored, and slot s
// reads as bit s % 64 of these words.
constexpr uint64_t UnstoredWord(size_t result_bit) {
  return Rehash(result_bit, 0);
}

// Units before `first_wide` have `narrow_width` bytes in a plane, the rest one
// more. In arithmetic, since a branch on a probe's unit would be unpredictable.
struct Plane {
  size_t Width(size_t unit) const { return narrow_width + 1 + IfNarrow(unit); }
  size_t Offset(size_t unit) const {
    return start + unit * narrow_width +
           ((unit - first_wide) & ~IfNarrow(unit));
  }
  // All ones for a narrow unit, and zero for a wide one.
  size_t IfNarrow(size_t unit) const {
    return static_cast<ptrdiff_t>(unit - first_wide) >> 63;
  }

  // Within the solution.
  size_t start;
  size_t narrow_width;
  size_t first_wide;
};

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
  Plane PlaneAt(size_t index) const {
    if (index == LastPlane())
      return {0, result_bits % kPlaneBits, narrow_units};
    return {SolutionBytes() - (index + 1) * kPlaneBits * stored_units,
            kPlaneBits, PTRDIFF_MAX};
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
