// What each instruction set provides to the ribbon filter.
//
// The sets may pick different pivot rows. They still write the same bytes: the
// slots that get a pivot depend only on the span of the rows, and the solution
// only on that span and on the values given to the free slots.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/base/hash.h"
#include "core/block/reader.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

// Rows sorted by unit: those of unit u are rows[starts[u]] to
// rows[starts[u + 1]]. Kernels may read kRowPadding rows past the last.
struct Units {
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
    pivots[row == 0 ? 64 : __builtin_ctzll(row)] =
        row << first_bit | row >> (-first_bit % 64);
    taken |= row & -row;
  }

  // How many slots hold all the pivots.
  unsigned Extent() const {
    return taken == 0 ? 0 : 64 - __builtin_clzll(taken);
  }
};

// Bit j is result bit j's value in a slot that has no pivot.
constexpr uint64_t FreeValues(size_t slot) { return Rehash(slot, 1); }

// Room for a word for each result bit, in whole vectors.
inline constexpr size_t kSolutionWords = kMaxResultBits + 8;

struct Kernels {
  // Gaussian elimination of these units' rows; returns the front after them.
  Front (*eliminate)(Front front, Units units);

  // Back-substitutes up to 64 slots from `first_slot`, a multiple of 64.
  // `words` has a word for each result bit, rotated as pivots are. It enters as
  // the solution of the 64 slots after these, and leaves as that from
  // `first_slot`.
  void (*solve)(const uint64_t* pivots, size_t first_slot, size_t slots,
                uint64_t* words, size_t width);

  std::unique_ptr<Reader> (*open)(const Shape& shape, std::string_view payload);
};

// Defined only on the architecture that has the set.
extern const Kernels kPortableKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
extern const Kernels kNeonKernels;

Front EliminateRowByRow(Front front, Units units);

inline void SolveWordByWord(const uint64_t* pivots, size_t first_slot,
                            size_t slots, uint64_t* words, size_t width) {
  // Four words at a time stay in registers and hide each other's latency.
  for (size_t first = 0; first < width; first += 4) {
    uint64_t four[4] = {words[first], words[first + 1], words[first + 2],
                        words[first + 3]};
    for (size_t slot = slots; slot-- > 0;) {
      const uint64_t pivot = pivots[slot];
      if (__builtin_expect(pivot != 0, 1)) {
#pragma GCC unroll 4
        for (uint64_t& word : four) {
          word ^= static_cast<uint64_t>(__builtin_parityll(word & pivot))
                  << slot;
        }
      } else {
        const uint64_t values = FreeValues(first_slot + slot) >> first;
#pragma GCC unroll 4
        for (size_t j = 0; j < 4; ++j) four[j] ^= (values >> j & 1) << slot;
      }
    }
    for (size_t j = 0; j < 4; ++j) words[first + j] = four[j];
  }
}

template <typename SetReader>
std::unique_ptr<Reader> OpenAs(const Shape& shape, std::string_view payload) {
  return std::make_unique<SetReader>(shape, payload);
}

}  // namespace trommel::block::ribbon
