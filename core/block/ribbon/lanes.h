// The vector operations that eliminate.h and solve.h are written in. Vectors
// pass by reference, since a wide one has no calling convention outside its
// set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

// Entry b, modulo 64, is the left shift that makes bit b the top bit.
inline constexpr auto kShiftsToTop = [] {
  std::array<uint64_t, 2 * kRowSlots> shifts = {};
  for (size_t bit = 0; bit < shifts.size(); ++bit) shifts[bit] = 63 - bit % 64;
  return shifts;
}();

// Each instruction set has a struct with these members, and two or four lanes.
struct PortableLanes {
  using Vector = uint64_t __attribute__((vector_size(16)));

  // Adds `pivot` to `rows` in the lanes where `tops` has its top bit set.
  static void AddIfTop(Vector& rows, const Vector& tops, const Vector& pivot) {
    using Signed = int64_t __attribute__((vector_size(16)));
    rows ^=
        pivot & reinterpret_cast<Vector>(reinterpret_cast<Signed>(tops) >> 63);
  }

  // Adds *pivot to the rows that have the bit which *shift brings to the top.
  static void AddIfBit(Vector& rows, const uint64_t* shift,
                       const uint64_t* pivot) {
    AddIfTop(rows, rows << *shift, Vector{} + *pivot);
  }

  // Fills each lane with copies of one of its bytes.
  static void SpreadByte(Vector& lanes, size_t byte) {
    lanes = lanes >> (8 * byte) & 0xFF;
    lanes |= lanes << 8;
    lanes |= lanes << 16;
    lanes |= lanes << 32;
  }

  // The bits that are set in any lane.
  static uint64_t Union(const Vector& lanes) { return lanes[0] | lanes[1]; }
};

}  // namespace trommel::block::ribbon
