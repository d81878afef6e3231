#if defined(__aarch64__)

#include <arm_neon.h>

#include "core/block/ribbon/eliminate.h"
#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/solve.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

struct NeonProbe {
  template <Widths kWidths>
  static bool AnyOdd(const Window& window) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(window.bytes);
    const uint8x16_t coefficients =
        vreinterpretq_u8_u64(vdupq_n_u64(window.coefficients));
    if constexpr (kWidths == Widths::kThin) {
      const uint8x16_t words = vqtbl1q_u8(
          vld1q_u8(bytes), vld1q_u8(kThinTranspositions[window.width].data()));
      const uint8x16_t counts = vcntq_u8(vandq_u8(words, coefficients));
      return ((vaddv_u8(vget_low_u8(counts)) | vaddv_u8(vget_high_u8(counts))) &
              1) != 0;
    }
    uint8x16_t terms = vdupq_n_u8(0);
#pragma GCC unroll 4
    for (uint8_t block = 0; block < kRowBlocks; block += 2) {
      const uint8_t* first = bytes + block * window.width;
      const uint8x16_t pair =
          kWidths == Widths::kFull
              ? vld1q_u8(first)
              : vcombine_u8(vld1_u8(first), vld1_u8(first + window.width));
      const uint8x16_t blocks =
          vcombine_u8(vdup_n_u8(block), vdup_n_u8(block + 1));
      terms = veorq_u8(terms, vandq_u8(pair, vqtbl1q_u8(coefficients, blocks)));
    }
    const uint8x8_t counts =
        vcnt_u8(veor_u8(vget_low_u8(terms), vget_high_u8(terms)));
    return (vget_lane_u64(vreinterpret_u64_u8(counts), 0) &
            LowestBits(window.width)) != 0;
  }
};

TROMMEL_DEFINE_RIBBON_READER(NeonReader, , NeonProbe);

struct NeonLanes : PortableLanes {
  static void SpreadByte(Vector& lanes, size_t byte) {
    const uint8x16_t from = vcombine_u8(vdup_n_u8(byte), vdup_n_u8(byte + 8));
    lanes = reinterpret_cast<Vector>(
        vqtbl1q_u8(reinterpret_cast<uint8x16_t>(lanes), from));
  }
};

TROMMEL_FLATTEN Front EliminateNeon(Front front, SortedRows blocks) {
  return EliminateInLanes<NeonLanes>(front, blocks);
}

TROMMEL_FLATTEN void SolveNeon(const uint64_t* pivots, size_t first_block,
                               size_t blocks, size_t groups,
                               SolutionWords& words) {
  SolveInLanes<NeonLanes>(pivots, first_block, blocks, groups, words);
}

}  // namespace

const Kernels kNeonKernels = {EliminateNeon, SolveNeon, OpenAs<NeonReader>};

}  // namespace trommel::block::ribbon

#endif
