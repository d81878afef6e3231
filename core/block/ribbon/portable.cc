#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

bool AnyOddPortable(const Window& window) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  uint64_t terms = 0;
#pragma GCC unroll 8
  for (size_t unit = 0; unit < kRowUnits; ++unit) {
    const uint64_t coefficients = window.coefficients >> (8 * unit) & 0xFF;
    terms ^= Load<uint64_t>(window.bytes + unit * window.width) &
             (coefficients * kEachByte);
  }
  // Folds each byte into its lowest bit.
  terms ^= terms >> 4;
  terms ^= terms >> 2;
  terms ^= terms >> 1;
  return (terms & LowestBits(window.width)) != 0;
}

TROMMEL_DEFINE_RIBBON_READER(PortableReader, , AnyOddPortable);

}  // namespace

Front EliminateRowByRow(Front front, Units units) {
  for (size_t unit = 0; unit < units.count; ++unit, front.Advance()) {
    const auto from_front = [bit = front.first_bit](uint64_t row) {
      return row >> bit | row << (-bit % 64);
    };
    for (size_t i = units.starts[unit]; i < units.starts[unit + 1]; ++i) {
      uint64_t row = units.rows[i];
      while ((row & -row & front.taken) != 0) {
        row ^= from_front(front.pivots[__builtin_ctzll(row)]);
      }
      front.Place(row);
    }
  }
  return front;
}

const Kernels kPortableKernels = {EliminateRowByRow, SolveWordByWord,
                                  OpenAs<PortableReader>};

}  // namespace trommel::block::ribbon
