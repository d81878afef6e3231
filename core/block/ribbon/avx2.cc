#if defined(__x86_64__)

#include <immintrin.h>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

TROMMEL_AVX2 __m256i LoadFour(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

TROMMEL_AVX2 __m256 FourTerms(const Window& window, size_t word) {
  const size_t at = word * sizeof(uint64_t);
  return _mm256_castsi256_ps(
      (LoadFour(window.first + at) & _mm256_set1_epi64x(window.first_mask)) ^
      (LoadFour(window.second + at) & _mm256_set1_epi64x(window.second_mask)));
}

TROMMEL_AVX2 bool AnyOddAvx2(const Window& window, size_t word) {
  const __m256 low = FourTerms(window, word);
  const __m256 high = FourTerms(window, word + 4);
  // Folds each word to 32 bits, so that one vector holds all eight, and then
  // each of those into its sign bit.
  __m256i folded = _mm256_permute4x64_epi64(
      _mm256_castps_si256(_mm256_xor_ps(_mm256_shuffle_ps(low, high, 0x88),
                                        _mm256_shuffle_ps(low, high, 0xDD))),
      0xD8);
  folded ^= _mm256_slli_epi32(folded, 16);
  folded ^= _mm256_slli_epi32(folded, 8);
  folded ^= _mm256_slli_epi32(folded, 4);
  folded ^= _mm256_slli_epi32(folded, 2);
  folded ^= _mm256_add_epi32(folded, folded);
  const unsigned odd = _mm256_movemask_ps(_mm256_castsi256_ps(folded));
  return _bzhi_u32(odd, window.width - word) != 0;
}

TROMMEL_DEFINE_RIBBON_READER(Avx2Reader, TROMMEL_AVX2, AnyOddAvx2);

// Adds `pivot` to the rows that have `bit`.
TROMMEL_AVX2 __m256i ClearBit(__m256i rows, __m256i bit, __m256i pivot) {
  return rows ^ (pivot & _mm256_cmpeq_epi64(rows & bit, bit));
}

TROMMEL_AVX2 __m256i RotateRight(__m256i rows, unsigned bits) {
  return _mm256_srlv_epi64(rows, _mm256_set1_epi64x(bits)) |
         _mm256_sllv_epi64(rows, _mm256_set1_epi64x(64 - bits));
}

// Reduces up to 12 rows by the pivots there are, then by one another. Lanes
// past `count` hold other rows, and are never placed.
TROMMEL_AVX2 void EliminateTwelve(Front& front, const uint64_t* rows,
                                  size_t count) {
  __m256i first = LoadFour(rows);
  __m256i second = LoadFour(rows + 4);
  __m256i third = LoadFour(rows + 8);
  static constexpr auto kBits = [] {
    std::array<uint64_t, 128> bits = {};
    for (size_t i = 0; i < bits.size(); ++i) bits[i] = uint64_t{1} << i % 64;
    return bits;
  }();
  const uint64_t* bits = kBits.data() + front.first_bit;
  for (unsigned slot = 0, end = front.Extent(); slot < end; ++slot) {
    const __m256i pivot = _mm256_set1_epi64x(front.pivots[slot]);
    const __m256i bit = _mm256_set1_epi64x(bits[slot]);
    first = ClearBit(first, bit, pivot);
    second = ClearBit(second, bit, pivot);
    third = ClearBit(third, bit, pivot);
  }
  first = RotateRight(first, front.first_bit);
  second = RotateRight(second, front.first_bit);
  third = RotateRight(third, front.first_bit);
#pragma GCC unroll 12
  for (size_t lane = 0; lane < 12; ++lane) {
    if (lane == count) break;
    const __m256i four = lane < 4 ? first : lane < 8 ? second : third;
    const uint64_t halves = 0x100000000 + lane % 4 * 0x200000002;
    const __m256i pivot =
        _mm256_permutevar8x32_epi32(four, _mm256_set1_epi64x(halves));
    const __m256i lowest =
        pivot & _mm256_sub_epi64(_mm256_setzero_si256(), pivot);
    first = ClearBit(first, lowest, pivot);
    second = ClearBit(second, lowest, pivot);
    third = ClearBit(third, lowest, pivot);
    front.Place(pivot[0]);
  }
}

TROMMEL_AVX2 TROMMEL_FLATTEN Front EliminateAvx2(Front start, Units units) {
  Front front = start;  // A local, so that storing a pivot cannot alias it.
  for (size_t unit = 0; unit < units.count; ++unit, front.Advance()) {
    const size_t end = units.starts[unit + 1];
    for (size_t row = units.starts[unit]; row < end; row += 12) {
      EliminateTwelve(front, units.rows + row, end - row);
    }
  }
  return front;
}

// AVX2 has no vector popcount, and the scalar one beats folding.
TROMMEL_AVX2 TROMMEL_FLATTEN void SolveAvx2(const uint64_t* pivots,
                                            size_t first_slot, size_t slots,
                                            uint64_t* words, size_t width) {
  SolveWordByWord(pivots, first_slot, slots, words, width);
}

}  // namespace

const Kernels kAvx2Kernels = {EliminateAvx2, SolveAvx2, OpenAs<Avx2Reader>};

}  // namespace trommel::block::ribbon

#endif
