#if defined(__x86_64__)

#include <immintrin.h>

#include "core/base/simd.h"
#include "core/block/bloom/kernels.h"

namespace trommel::block::bloom {
namespace {

class Avx512Reader final : public LineReader {
 public:
  Avx512Reader(const char* lines, Shape shape)
      : LineReader(lines, shape), in_use_((1U << shape.probes) - 1) {}

  // One lane a probe, and no branch.
  TROMMEL_AVX512 bool MayContain(uint64_t hash) const override {
    const __mmask16 in_use = in_use_;
    const __m512i products =
        _mm512_mullo_epi32(_mm512_set1_epi32(static_cast<int>(hash)),
                           _mm512_load_si512(kMultipliers.data()));
    const __m512i words = _mm512_maskz_permutexvar_epi32(
        in_use, _mm512_maskz_srli_epi32(in_use, products, kWordShift),
        _mm512_loadu_si512(LineOf(hash)));
    const __m512i rotated = _mm512_maskz_rorv_epi32(
        in_use, words, _mm512_maskz_srli_epi32(in_use, products, kBitShift));
    return _mm512_mask_testn_epi32_mask(in_use, rotated,
                                        _mm512_set1_epi32(1)) == 0;
  }

  TROMMEL_AVX512 TROMMEL_FLATTEN void MayContainBatch(
      const uint64_t* hashes, size_t count, bool* answers) const override {
    Batch(*this, hashes, count, answers);
  }

 private:
  __mmask16 in_use_;
};

// Gathers a key's bits in a register and writes its line once. A shift of 32 or
// more gives zero, so each bit lands only in its own word.
TROMMEL_AVX512 void SetBitsAvx512(uint64_t hash, int probes, char* line) {
  constexpr __mmask16 kAll = 0xFFFF;
  const __m512i first_bits =
      _mm512_setr_epi32(0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352,
                        384, 416, 448, 480);
  __m512i words = _mm512_loadu_si512(line);
  for (int probe = 0; probe < probes; ++probe) {
    const __m512i bit =
        _mm512_set1_epi32(static_cast<int>(BitInLine(hash, probe)));
    words |=
        _mm512_maskz_sllv_epi32(kAll, _mm512_set1_epi32(1), bit ^ first_bits);
  }
  _mm512_storeu_si512(line, words);
}

TROMMEL_AVX512 TROMMEL_FLATTEN void AddAvx512(const uint64_t* hashes,
                                              size_t count, Shape shape,
                                              char* lines) {
  ForEachLine(hashes, count, shape, lines, [&](uint64_t hash, char* line) {
    SetBitsAvx512(hash, shape.probes, line);
  });
}

}  // namespace

const Kernels kAvx512Kernels = {AddAvx512, OpenAs<Avx512Reader>};

}  // namespace trommel::block::bloom

#endif
