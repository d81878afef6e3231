#if defined(__x86_64__)

#include <immintrin.h>

#include "core/block/ribbon/eliminate.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/solve.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

TROMMEL_AVX2 __m256i LoadFour(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

// For each width: the block of each byte in the two halves of a window. As a
// shuffle of the coefficients, it gives each byte's mask.
struct alignas(64) BlocksOfBytes {
  uint8_t first_half[32];
  uint8_t second_half[32];
};
constexpr auto kBlocksOfBytes = [] {
  std::array<BlocksOfBytes, kGroupColumns + 1> table = {};
  for (size_t width = 1; width <= kGroupColumns; ++width) {
    for (size_t byte = 0; byte < 4 * width; ++byte) {
      table[width].first_half[byte] = static_cast<uint8_t>(byte / width);
      table[width].second_half[byte] = static_cast<uint8_t>(byte / width + 4);
    }
  }
  return table;
}();

// A bit for each byte: its parity.
TROMMEL_AVX2 uint32_t ParityOfBytes(__m256i bytes) {
  const __m256i odd_nibbles =
      _mm256_set_epi64x(0x0080800080000080, 0x8000008000808000,
                        0x0080800080000080, 0x8000008000808000);
  // A shuffle ignores bits 4 to 6. With one of them set, GCC loads this mask,
  // where it would spend three instructions on making a uniform one.
  const __m256i low_nibbles =
      _mm256_set1_epi8(0x0F) | _mm256_set_epi64x(0, 0, 0, 0x10);
  const __m256i nibbles = (bytes ^ _mm256_srli_epi64(bytes, 4)) & low_nibbles;
  return _mm256_movemask_epi8(_mm256_shuffle_epi8(odd_nibbles, nibbles));
}

struct Avx2Probe {
  template <Widths kWidths>
  TROMMEL_AVX2 static bool AnyOdd(const Window& window) {
    const size_t width = window.width;
    const __m256i coefficients = _mm256_set1_epi64x(window.coefficients);
    if constexpr (kWidths == Widths::kThin) {
      const __m128i words =
          _mm_shuffle_epi8(Load<__m128i>(window.bytes),
                           Load<__m128i>(&kThinTranspositions[width])) &
          _mm256_castsi256_si128(coefficients);
      return ((__builtin_popcountll(words[0]) |
               __builtin_popcountll(words[1])) &
              1) != 0;
    }
    const BlocksOfBytes& blocks = kBlocksOfBytes[width];
    uint32_t odd = ParityOfBytes(
        (LoadFour(window.bytes) &
         _mm256_shuffle_epi8(coefficients, LoadFour(blocks.first_half))) ^
        (LoadFour(window.bytes + 4 * width) &
         _mm256_shuffle_epi8(coefficients, LoadFour(blocks.second_half))));
    // Four runs of `width` bits are left to add up.
    if constexpr (kWidths == Widths::kFull) {
      odd ^= odd >> 16 | odd << 16;
      return static_cast<uint8_t>(odd) != static_cast<uint8_t>(odd >> 8);
    }
    odd ^= odd >> 2 * width;
    odd ^= odd >> width;
    return _bzhi_u32(odd, width) != 0;
  }
};

TROMMEL_DEFINE_RIBBON_READER(Avx2Reader, TROMMEL_AVX2, Avx2Probe);

struct Avx2Lanes {
  using Vector = uint64_t __attribute__((vector_size(32)));

  TROMMEL_AVX2 static void AddIfTop(Vector& rows, const Vector& tops,
                                    const Vector& pivot) {
    rows = reinterpret_cast<Vector>(
        _mm256_blendv_pd(reinterpret_cast<__m256d>(rows),
                         reinterpret_cast<__m256d>(rows ^ pivot),
                         reinterpret_cast<__m256d>(tops)));
  }

  TROMMEL_AVX2 static void AddIfBit(Vector& rows, const uint64_t* shift,
                                    const uint64_t* pivot) {
    // A count in each lane is quicker than one for all.
    AddIfTop(rows, rows << LoadToAll(shift), LoadToAll(pivot));
  }

  // In one load. Given a plain copy, GCC loads four words and shuffles them.
  TROMMEL_AVX2 static Vector LoadToAll(const uint64_t* word) {
    return reinterpret_cast<Vector>(
        _mm256_broadcastq_epi64(_mm_loadu_si64(word)));
  }

  TROMMEL_AVX2 static void SpreadByte(Vector& lanes, size_t byte) {
    const Vector from = (Vector{0, 8, 0, 8} + byte) * LowestBits(8);
    lanes = reinterpret_cast<Vector>(_mm256_shuffle_epi8(
        reinterpret_cast<__m256i>(lanes), reinterpret_cast<__m256i>(from)));
  }

  TROMMEL_AVX2 static uint64_t Union(const Vector& lanes) {
    const auto four = reinterpret_cast<__m256i>(lanes);
    const __m128i two =
        _mm256_castsi256_si128(four) | _mm256_extracti128_si256(four, 1);
    return (two | _mm_unpackhi_epi64(two, two))[0];
  }
};

TROMMEL_AVX2 TROMMEL_FLATTEN Front EliminateAvx2(Front front,
                                                 SortedRows blocks) {
  return EliminateInLanes<Avx2Lanes>(front, blocks);
}

}  // namespace

TROMMEL_AVX2 TROMMEL_FLATTEN void SolveAvx2(const uint64_t* pivots,
                                            size_t first_block, size_t blocks,
                                            size_t groups,
                                            SolutionWords& words) {
  SolveInLanes<Avx2Lanes>(pivots, first_block, blocks, groups, words);
}

const Kernels kAvx2Kernels = {EliminateAvx2, SolveAvx2, OpenAs<Avx2Reader>};

}  // namespace trommel::block::ribbon

#endif
