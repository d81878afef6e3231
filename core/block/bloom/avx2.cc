#if defined(__x86_64__)

#include <immintrin.h>

#include "core/base/simd.h"
#include "core/block/bloom/kernels.h"

namespace trommel::block::bloom {
namespace {

TROMMEL_AVX2 __m256i Load256(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

class Avx2Reader final : public LineReader {
 public:
  using LineReader::LineReader;

  TROMMEL_AVX2 TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {
    if (__builtin_expect(probes() <= 8, 1)) return EightAreSet(hash, 0);
    return EightAreSet(hash, 0) && EightAreSet(hash, 8);
  }

  TROMMEL_AVX2 TROMMEL_FLATTEN void MayContainGroup(
      const uint64_t* hashes, size_t count, bool* answers) const override {
    ProbeEach(*this, hashes, count, answers);
  }

 private:
  TROMMEL_AVX2 bool EightAreSet(uint64_t hash, int first_probe) const {
    const char* line = LineOf(hash);
    const __m256i products =
        _mm256_mullo_epi32(_mm256_set1_epi32(static_cast<int>(hash)),
                           Load256(&kMultipliers[first_probe]));
    const __m256i word = _mm256_srli_epi32(products, kWordShift);
    // A product's sign bit chooses the half of the line.
    const __m256 words = _mm256_blendv_ps(
        _mm256_permutevar8x32_ps(_mm256_castsi256_ps(Load256(line)), word),
        _mm256_permutevar8x32_ps(_mm256_castsi256_ps(Load256(line + 32)), word),
        _mm256_castsi256_ps(products));
    const __m256i bit =
        _mm256_srli_epi32(_mm256_slli_epi32(products, 32 - kWordShift), 27);
    const __m256i wanted =
        _mm256_sllv_epi32(Load256(lanes_in_use() + first_probe), bit);
    return _mm256_testc_si256(_mm256_castps_si256(words), wanted) != 0;
  }
};

TROMMEL_AVX2 TROMMEL_FLATTEN void AddAvx2(const uint64_t* hashes, size_t count,
                                          Shape shape, char* lines) {
  using Vector = uint64_t __attribute__((vector_size(32)));
  AddHashes<Vector>(hashes, count, shape, lines);
}

}  // namespace

const Kernels kAvx2Kernels = {AddAvx2, OpenAs<Avx2Reader>};

}  // namespace trommel::block::bloom

#endif
