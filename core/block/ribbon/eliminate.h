// Gaussian elimination of several rows at once, for vectors of any width.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/lanes.h"

namespace trommel::block::ribbon {

// Adds from kRows - 3 to kRows rows to the front.
template <typename Lanes, size_t kRows>
TROMMEL_INLINE void EliminateRows(Front& front, const uint64_t* from,
                                  size_t count) {
  using Vector = typename Lanes::Vector;
  constexpr size_t kLanes = sizeof(Vector) / sizeof(uint64_t);
  constexpr size_t kVectors = kRows / kLanes;
  static constexpr uint64_t kAll = ~uint64_t{0};
  static constexpr uint64_t kLastFourInUse[] = {kAll, kAll, kAll, kAll,
                                                0,    0,    0};
  static_assert(kRows % 4 == 0 && kRows <= kRowPadding);
  assert(count + 3 >= kRows && count <= kRows);

  // Rotated as pivots are. Lanes past `count` become zero rows.
  const unsigned turn = front.first_bit;
  Vector vectors[kVectors];
#pragma GCC unroll 8
  for (size_t i = 0; i < kVectors; ++i) {
    Vector rows;
    std::memcpy(&rows, from + i * kLanes, sizeof(rows));
    if (i * kLanes + 4 >= kRows) {
      Vector in_use;
      std::memcpy(&in_use, kLastFourInUse + (i * kLanes + 4 - count),
                  sizeof(in_use));
      rows &= in_use;
    }
    vectors[i] = rows << turn | rows >> (-turn % 64);
  }

  const uint64_t* shifts = kShiftsToTop.data() + turn;
  // Going past the extent is harmless, since the pivots there are zero.
  for (size_t first = 0, end = front.Extent(); first < end; first += 4) {
#pragma GCC unroll 4
    for (size_t slot = first; slot < first + 4; ++slot) {
#pragma GCC unroll 8
      for (Vector& rows : vectors) {
        Lanes::AddIfBit(rows, shifts + slot, front.pivots + slot);
      }
    }
  }
#pragma GCC unroll 8
  for (Vector& rows : vectors) rows = rows >> turn | rows << (-turn % 64);

    // Each row now becomes a pivot for those after it. Four at a time are
    // copied across vectors of their own, so that no step waits for a shuffle.
#pragma GCC unroll 4
  for (size_t first = 0; first < kRows; first += 4) {
    Vector four[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
      four[i] = Vector{} + vectors[(first + i) / kLanes][i % kLanes];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
      const Vector pivot = four[i];
      const Vector lowest = pivot & -pivot;
#pragma GCC unroll 4
      for (size_t later = i + 1; later < 4; ++later) {
        Lanes::AddIfTop(four[later], -(four[later] & lowest), pivot);
      }
#pragma GCC unroll 8
      for (size_t later = (first + 4) / kLanes; later < kVectors; ++later) {
        Lanes::AddIfTop(vectors[later], -(vectors[later] & lowest), pivot);
      }
      front.Place(pivot[0]);
    }
  }
}

// As Kernels::eliminate.
template <typename Lanes>
TROMMEL_INLINE Front EliminateInLanes(Front start, SortedRows blocks) {
  Front front = start;  // A local, so that storing a pivot cannot alias it.
  for (size_t block = 0; block < blocks.count; ++block, front.Advance()) {
    const uint64_t* rows = blocks.rows + blocks.starts[block];
    size_t count = blocks.starts[block + 1] - blocks.starts[block];
    for (; count > 16; count -= 16, rows += 16) {
      EliminateRows<Lanes, 16>(front, rows, 16);
    }
    if (count > 12) {
      EliminateRows<Lanes, 16>(front, rows, count);
    } else if (count > 8) {
      EliminateRows<Lanes, 12>(front, rows, count);
    } else if (count > 4) {
      EliminateRows<Lanes, 8>(front, rows, count);
    } else if (count > 0) {
      EliminateRows<Lanes, 4>(front, rows, count);
    }
  }
  return front;
}

}  // namespace trommel::block::ribbon
