#if defined(__aarch64__)

#include <arm_neon.h>

#include "core/block/ribbon/kernels.h"
#include "core/block/ribbon/view.h"

namespace trommel::block::ribbon {
namespace {

// The set bits in each byte of two words' terms.
uint8x16_t TwoCounts(const Window& window, size_t word) {
  const auto masked = [at = word * sizeof(uint64_t)](const char* words,
                                                     uint64_t mask) {
    return vandq_u8(vld1q_u8(reinterpret_cast<const uint8_t*>(words + at)),
                    vreinterpretq_u8_u64(vdupq_n_u64(mask)));
  };
  return vcntq_u8(veorq_u8(masked(window.first, window.first_mask),
                           masked(window.second, window.second_mask)));
}

bool AnyOddNeon(const Window& window, size_t word) {
  const uint8x16_t halves = vpaddq_u8(
      vpaddq_u8(TwoCounts(window, word), TwoCounts(window, word + 2)),
      vpaddq_u8(TwoCounts(window, word + 4), TwoCounts(window, word + 6)));
  // One byte for each word: its set bits.
  const uint64_t counts =
      vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(halves, halves)), 0);
  const uint64_t odd = counts & 0x0101010101010101;
  return odd != 0 &&
         static_cast<size_t>(__builtin_ctzll(odd)) / 8 < window.width - word;
}

TROMMEL_DEFINE_RIBBON_READER(NeonReader, , AnyOddNeon);

}  // namespace

const Kernels kNeonKernels = {EliminateRowByRow, SolveWordByWord,
                              OpenAs<NeonReader>};

}  // namespace trommel::block::ribbon

#endif
