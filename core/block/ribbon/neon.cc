#if defined(__aarch64__)

#include <arm_neon.h>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

bool AnyOddNeon(const Window& window) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(window.bytes);
  const uint8x16_t coefficients =
      vreinterpretq_u8_u64(vdupq_n_u64(window.coefficients));
  uint8x16_t terms = vdupq_n_u8(0);
#pragma GCC unroll 4
  for (uint8_t unit = 0; unit < kRowUnits; unit += 2) {
    const uint8x16_t pair =
        vcombine_u8(vld1_u8(bytes + unit * window.width),
                    vld1_u8(bytes + (unit + 1) * window.width));
    const uint8x16_t units = vcombine_u8(vdup_n_u8(unit), vdup_n_u8(unit + 1));
    terms = veorq_u8(terms, vandq_u8(pair, vqtbl1q_u8(coefficients, units)));
  }
  const uint8x8_t counts =
      vcnt_u8(veor_u8(vget_low_u8(terms), vget_high_u8(terms)));
  return (vget_lane_u64(vreinterpret_u64_u8(counts), 0) &
          LowestBits(window.width)) != 0;
}

TROMMEL_DEFINE_RIBBON_READER(NeonReader, , AnyOddNeon);

}  // namespace

const Kernels kNeonKernels = {EliminateRowByRow, SolveWordByWord,
                              OpenAs<NeonReader>};

}  // namespace trommel::block::ribbon

#endif
