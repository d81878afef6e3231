#if defined(__x86_64__)

#include <immintrin.h>

#include "core/base/simd.h"
#include "core/block/bloom/kernels.h"

namespace trommel::block::bloom {
namespace {

// One lane a probe, and no branch. Half-width registers are a little quicker,
// so they serve wherever eight lanes are enough.
template <int kLanes>
class Avx512Reader final : public LineReader {
 public:
  using LineReader::LineReader;

  TROMMEL_AVX512 TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {
    if constexpr (kLanes == 8) return EightAreSet(hash);
    return SixteenAreSet(hash);
  }

  TROMMEL_AVX512 TROMMEL_FLATTEN void MayContainGroup(
      const uint64_t* hashes, size_t count, bool* answers) const override {
    ProbeEach(*this, hashes, count, answers);
  }

 private:
  // GCC 12 warns of its own unmasked intrinsics; this mask costs nothing.
  static constexpr __mmask16 kAll = 0xFFFF;

  TROMMEL_AVX512 bool EightAreSet(uint64_t hash) const {
    const __m256i products =
        _mm256_mullo_epi32(_mm256_set1_epi32(static_cast<int>(hash)),
                           _mm256_loadu_epi32(kMultipliers.data()));
    const char* line = LineOf(hash);
    const __m256i words = _mm256_permutex2var_epi32(
        _mm256_loadu_epi32(line), _mm256_srli_epi32(products, kWordShift),
        _mm256_loadu_epi32(line + kLineBytes / 2));
    const __m256i wanted =
        _mm256_rolv_epi32(_mm256_loadu_epi32(lanes_in_use()),
                          _mm256_srli_epi32(products, kBitShift));
    return _mm256_testc_si256(words, wanted) != 0;
  }

  TROMMEL_AVX512 bool SixteenAreSet(uint64_t hash) const {
    const __m512i products =
        _mm512_mullo_epi32(_mm512_set1_epi32(static_cast<int>(hash)),
                           _mm512_loadu_si512(kMultipliers.data()));
    const __m512i words = _mm512_maskz_permutexvar_epi32(
        kAll, _mm512_maskz_srli_epi32(kAll, products, kWordShift),
        _mm512_loadu_si512(LineOf(hash)));
    const __m512i bits = _mm512_maskz_rorv_epi32(
        kAll, words, _mm512_maskz_srli_epi32(kAll, products, kBitShift));
    return _mm512_test_epi32_mask(~bits, _mm512_loadu_si512(lanes_in_use())) ==
           0;
  }
};

TROMMEL_AVX512 TROMMEL_FLATTEN void AddAvx512(const uint64_t* hashes,
                                              size_t count, Shape shape,
                                              char* lines) {
  using Vector = uint64_t __attribute__((vector_size(64)));
  AddHashes<Vector>(hashes, count, shape, lines);
}

std::unique_ptr<Reader> OpenAvx512(const char* lines, Shape shape) {
  return shape.probes <= 8 ? OpenAs<Avx512Reader<8>>(lines, shape)
                           : OpenAs<Avx512Reader<16>>(lines, shape);
}

}  // namespace

const Kernels kAvx512Kernels = {AddAvx512, OpenAvx512};

}  // namespace trommel::block::bloom

#endif
