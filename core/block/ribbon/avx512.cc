#if defined(__x86_64__)

#include <immintrin.h>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

constexpr size_t kHalfBlocks = kRowBlocks / 2;

// For each width: the shuffle that gathers result bit j's bytes of half a row
// in lane j, and a one in the lanes that exist.
struct alignas(64) Transposition {
  uint8_t shuffle[32];
  uint32_t ones[8];
};
constexpr auto kTranspositions = [] {
  std::array<Transposition, kGroupColumns + 1> table = {};
  for (size_t width = 0; width <= kGroupColumns; ++width) {
    for (size_t bit = 0; bit < width; ++bit) {
      table[width].ones[bit] = 1;
      for (size_t block = 0; block < kHalfBlocks; ++block) {
        table[width].shuffle[bit * kHalfBlocks + block] =
            static_cast<uint8_t>(block * width + bit);
      }
    }
  }
  return table;
}();

struct Avx512Probe {
  // Two half-width registers are quicker here than one whole.
  template <Widths>
  TROMMEL_AVX512 static bool AnyOdd(const Window& window) {
    const Transposition& transposition = kTranspositions[window.width];
    const __m256i shuffle = _mm256_loadu_epi8(transposition.shuffle);
    const __m256i first = _mm256_maskz_permutexvar_epi8(
        ~__mmask32{0}, shuffle, _mm256_loadu_epi8(window.bytes));
    const __m256i second = _mm256_maskz_permutexvar_epi8(
        ~__mmask32{0}, shuffle,
        _mm256_loadu_epi8(window.bytes + kHalfBlocks * window.width));
    const __m256i terms =
        (first & _mm256_set1_epi32(static_cast<int>(window.coefficients))) ^
        (second &
         _mm256_set1_epi32(static_cast<int>(window.coefficients >> 32)));
    return _mm256_testz_si256(_mm256_popcnt_epi32(terms),
                              _mm256_loadu_epi32(transposition.ones)) == 0;
  }
};

TROMMEL_DEFINE_RIBBON_READER(Avx512Reader, TROMMEL_AVX512, Avx512Probe);

// Adds `pivot` to the rows that have `bit`.
TROMMEL_AVX512 __m512i ClearBit(__m512i rows, __m512i bit, __m512i pivot) {
  return _mm512_mask_xor_epi64(rows, _mm512_test_epi64_mask(rows, bit), rows,
                               pivot);
}

// Reduces up to 16 rows by the pivots there are, then by one another. Lanes
// past `count` hold other rows, and are never placed.
TROMMEL_AVX512 void EliminateSixteen(Front& front, const uint64_t* rows,
                                     size_t count) {
  const __m512i turn = _mm512_set1_epi64(front.first_bit);
  __m512i low = _mm512_maskz_rolv_epi64(0xFF, _mm512_loadu_si512(rows), turn);
  __m512i high =
      _mm512_maskz_rolv_epi64(0xFF, _mm512_loadu_si512(rows + 8), turn);
  __m512i bit = _mm512_set1_epi64(uint64_t{1} << front.first_bit);
  for (unsigned slot = 0, end = front.Extent(); slot < end; ++slot) {
    const __m512i pivot = _mm512_set1_epi64(front.pivots[slot]);
    low = ClearBit(low, bit, pivot);
    high = ClearBit(high, bit, pivot);
    bit = _mm512_maskz_rol_epi64(0xFF, bit, 1);
  }
  low = _mm512_maskz_rorv_epi64(0xFF, low, turn);
  high = _mm512_maskz_rorv_epi64(0xFF, high, turn);
  for (size_t lane = 0; lane < count; ++lane) {
    const __m512i pivot =
        _mm512_permutex2var_epi64(low, _mm512_set1_epi64(lane), high);
    const __m512i lowest =
        pivot & _mm512_sub_epi64(_mm512_setzero_si512(), pivot);
    low = ClearBit(low, lowest, pivot);
    high = ClearBit(high, lowest, pivot);
    front.Place(pivot[0]);
  }
}

TROMMEL_AVX512 TROMMEL_FLATTEN Front EliminateAvx512(Front start,
                                                     SortedRows blocks) {
  Front front = start;  // A local, so that storing a pivot cannot alias it.
  for (size_t block = 0; block < blocks.count; ++block, front.Advance()) {
    const size_t end = blocks.starts[block + 1];
    for (size_t row = blocks.starts[block]; row < end; row += 16) {
      EliminateSixteen(front, blocks.rows + row,
                       std::min<size_t>(16, end - row));
    }
  }
  return front;
}

}  // namespace

const Kernels kAvx512Kernels = {EliminateAvx512, SolveAvx2,
                                OpenAs<Avx512Reader>};

}  // namespace trommel::block::ribbon

#endif
