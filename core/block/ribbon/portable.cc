#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

bool AnyOddPortable(const Window& window, size_t word) {
  const size_t end = std::min(window.width, word + kStepWords);
  // Leaving at the first odd word would mispredict on every other key; after
  // four, one in 16 is left.
  int odd = 0;
  for (size_t j = word; j < end && (j != 4 || odd == 0); ++j) {
    const size_t at = j * sizeof(uint64_t);
    odd |= __builtin_parityll(
        (Load<uint64_t>(window.first + at) & window.first_mask) ^
        (Load<uint64_t>(window.second + at) & window.second_mask));
  }
  return odd != 0;
}

TROMMEL_DEFINE_RIBBON_READER(PortableReader, , AnyOddPortable);

}  // namespace

Front EliminateRowByRow(Front front, Units units) {
  for (size_t unit = 0; unit < units.count; ++unit, front.Advance()) {
    const auto from_front = [bit = front.first_bit](uint64_t row) {
      return row >> bit | row << (-bit % 64);
    };
    for (size_t i = units.starts[unit]; i < units.starts[unit + 1]; ++i) {
      uint64_t row = from_front(units.rows[i]);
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
