// What each instruction set provides to the ribbon filter.
//
// The sets may pick different pivot rows. They still write the same bytes: the
// slots that get a pivot depend only on the span of the rows, and the solution
// only on that span and on the values given to the free slots.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/base/simd.h"
#include "core/block/reader.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

// Rows sorted by unit: those of unit u are rows[starts[u]] to
// rows[starts[u + 1]]. Kernels may read kRowPadding rows past the last.
struct SortedRows {
  const uint64_t* rows;
  const size_t* starts;
  size_t count;
};
inline constexpr size_t kRowPadding = 16;

// The 64 slots from the start of the next unit: all that its rows can touch.
struct Front {
  // Each slot's pivot row, or zero. One more slot follows, and stays zero.
  // Pivots are rotated so that slot s is always bit s % 64, and never shift.
  uint64_t* pivots;
  // Bit j says whether pivots[j] is a pivot.
  uint64_t taken;
  // The number of the first slot, modulo 64: its bit in a pivot.
  unsigned first_bit;

  void Advance() {
    pivots += kUnitSlots;
    taken >>= kUnitSlots;
    first_bit = (first_bit + kUnitSlots) % kRowSlots;
  }

  // Stores a reduced row, given with the front's first slot as its bit 0.
  // A zero row, which repeats or depends on others, changes nothing.
  void Place(uint64_t row) {
    assert((row & -row & taken) == 0);
    const int slot = row == 0 ? 64 : __builtin_ctzll(row);
    pivots[slot] = row << first_bit | row >> (-first_bit % 64);
    taken |= row & -row;
  }

  // How many slots hold all the pivots.
  unsigned Extent() const {
    return taken == 0 ? 0 : 64 - __builtin_clzll(taken);
  }
};

struct Kernels {
  // Gaussian elimination of these units' rows; returns the front after them.
  Front (*eliminate)(Front front, SortedRows units);

  // Back-substitutes up to eight units from `first_unit`, a multiple of eight,
  // in the first `planes` planes. `words` enters as the solution of the eight
  // units after these, and leaves as that of the eight from `first_unit`.
  void (*solve)(const uint64_t* pivots, size_t first_unit, size_t units,
                size_t planes, SolutionWords& words);

  std::unique_ptr<Reader> (*open)(const Shape& shape, std::string_view payload);
};

// Those of the instruction set in use.
const Kernels& ActiveKernels();

// Defined only on the architecture that has the set.
extern const Kernels kPortableKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
extern const Kernels kNeonKernels;

#if defined(__x86_64__)
// AVX-512 uses it too.
TROMMEL_AVX2 void SolveAvx2(const uint64_t* pivots, size_t first_unit,
                            size_t units, size_t planes, SolutionWords& words);
#endif

}  // namespace trommel::block::ribbon
