#if defined(__x86_64__)

#include <immintrin.h>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

TROMMEL_AVX2 __m256i LoadFour(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

// For each width: shuffles for two units' bytes at the start of a vector.
struct alignas(16) UnitPair {
  // Each byte's unit, 0 or 1: from the coefficients, its mask.
  uint8_t units[16];
  // The second unit's bytes, moved onto the first's.
  uint8_t second[16];
};
constexpr auto kUnitPairs = [] {
  std::array<UnitPair, kPlaneBits + 1> table = {};
  for (size_t width = 0; width <= kPlaneBits; ++width) {
    for (size_t byte = 0; byte < 16; ++byte) {
      table[width].units[byte] = byte < width ? 0 : 1;
      table[width].second[byte] = static_cast<uint8_t>((byte + width) % 16);
    }
  }
  return table;
}();

TROMMEL_AVX2 __m128i LoadSixteen(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i*>(from));
}

TROMMEL_AVX2 bool AnyOddAvx2(const Window& window) {
  const UnitPair& pair = kUnitPairs[window.width];
  const __m256i units = _mm256_broadcastsi128_si256(LoadSixteen(pair.units));
  // The halves take pairs of units 0 and 1 in `low`, and 2 and 3 in `high`.
  const __m256i coefficients = _mm256_srlv_epi64(
      _mm256_set1_epi64x(window.coefficients), _mm256_set_epi64x(16, 16, 0, 0));
  const char* bytes = window.bytes;
  const size_t step = 2 * window.width;
  const __m256i low =
      _mm256_set_m128i(LoadSixteen(bytes + step), LoadSixteen(bytes)) &
      _mm256_shuffle_epi8(coefficients, units);
  const __m256i high =
      _mm256_set_m128i(LoadSixteen(bytes + 3 * step),
                       LoadSixteen(bytes + 2 * step)) &
      _mm256_shuffle_epi8(_mm256_srli_epi64(coefficients, 32), units);
  const __m256i four = low ^ high;
  const __m128i two =
      _mm256_castsi256_si128(four) ^ _mm256_extracti128_si256(four, 1);
  __m128i one = two ^ _mm_shuffle_epi8(two, LoadSixteen(pair.second));
  // Folds each byte into its top bit.
  one ^= _mm_slli_epi64(one, 4);
  one ^= _mm_slli_epi64(one, 2);
  one ^= _mm_slli_epi64(one, 1);
  return _bzhi_u32(_mm_movemask_epi8(one), window.width) != 0;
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
  __m256i first = RotateRight(LoadFour(rows), 64 - front.first_bit);
  __m256i second = RotateRight(LoadFour(rows + 4), 64 - front.first_bit);
  __m256i third = RotateRight(LoadFour(rows + 8), 64 - front.first_bit);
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
