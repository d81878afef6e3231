#if defined(__aarch64__)

#include <arm_neon.h>

#include "core/block/bloom/kernels.h"

namespace trommel::block::bloom {
namespace {

class NeonReader final : public LineReader {
 public:
  using LineReader::LineReader;

  // One byte lane a probe: a single table look-up reaches the whole line.
  bool MayContain(uint64_t hash) const override {
    static constexpr uint8_t kLanes[kMaxProbes] = {
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint16x8_t low = EightBits(hash, 0);
    const uint16x8_t high = EightBits(hash, 8);
    const uint8x16_t bytes =
        vqtbl4q_u8(vld1q_u8_x4(reinterpret_cast<const uint8_t*>(LineOf(hash))),
                   vcombine_u8(vshrn_n_u16(low, 3), vshrn_n_u16(high, 3)));
    const uint8x16_t bit =
        vandq_u8(vcombine_u8(vmovn_u16(low), vmovn_u16(high)), vdupq_n_u8(7));
    const uint8x16_t in_use =
        vcltq_u8(vld1q_u8(kLanes), vdupq_n_u8(static_cast<uint8_t>(probes())));
    const uint8x16_t wanted =
        vshlq_u8(vshrq_n_u8(in_use, 7), vreinterpretq_s8_u8(bit));
    return vmaxvq_u8(vbicq_u8(wanted, bytes)) == 0;
  }

  void MayContainGroup(const uint64_t* hashes, size_t count,
                       bool* answers) const override {
    ProbeEach(*this, hashes, count, answers);
  }

 private:
  // BitInLine for eight probes.
  static uint16x8_t EightBits(uint64_t hash, int first_probe) {
    const auto top_halves = [&](int probe) {
      return vshrn_n_u32(vmulq_n_u32(vld1q_u32(&kMultipliers[probe]),
                                     static_cast<uint32_t>(hash)),
                         16);
    };
    return vshrq_n_u16(
        vcombine_u16(top_halves(first_probe), top_halves(first_probe + 4)),
        kBitShift - 16);
  }
};

}  // namespace

const Kernels kNeonKernels = {AddPortably, OpenAs<NeonReader>};

}  // namespace trommel::block::bloom

#endif
