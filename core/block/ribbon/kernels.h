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

// Rows sorted by block: those of block b are rows[starts[b]] to
// rows[starts[b + 1]]. Kernels may read kRowPadding rows past the last.
struct SortedRows {
  const uint64_t* rows;
  const size_t* starts;
  size_t count;
};
inline constexpr size_t kRowPadding = 16;

// The 64 slots from the start of the next block: all that its rows can touch.
struct Front {
  // Each slot's pivot row, or zero. One more slot follows, and stays zero.
  // Pivots are rotated so that slot s is always bit s % 64, and never shift.
  uint64_t* pivots;
  // Bit j says whether pivots[j] is a pivot.
  uint64_t taken;
  // The number of the first slot, modulo 64: its bit in a pivot.
  unsigned first_bit;

  void Advance() {
    pivots += kBlockSlots;
    taken >>= kBlockSlots;
    first_bit = (first_bit + kBlockSlots) % kRowSlots;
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
  // Gaussian elimination of these blocks' rows; returns the front after them.
  Front (*eliminate)(Front front, SortedRows blocks);

  // Back-substitutes up to eight blocks from `first_block`, a multiple of
  // eight, in the first `groups` groups. `words` enters as the solution of the
  // eight blocks after these, and leaves as that of the eight from
  // `first_block`.
  void (*solve)(const uint64_t* pivots, size_t first_block, size_t blocks,
                size_t groups, SolutionWords& words);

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
TROMMEL_AVX2 void SolveAvx2(const uint64_t* pivots, size_t first_block,
                            size_t blocks, size_t groups, SolutionWords& words);
#endif

}  // namespace trommel::block::ribbon
