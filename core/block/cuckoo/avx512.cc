// Probes a batch eight keys at a time, for buckets that fit a 64-bit lane.
#if defined(__x86_64__)

#include <immintrin.h>

#include "core/base/simd.h"
#include "core/block/cuckoo/kernels.h"

namespace trommel::block::cuckoo {
namespace {

template <bool kSemiSorted>
class Avx512Reader final : public BucketReader<uint64_t, kSemiSorted> {
 public:
  using Portable = BucketReader<uint64_t, kSemiSorted>;
  using Portable::Portable;

  TROMMEL_AVX512 TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {
    return Portable::MayContain(hash);
  }

  // The gathers wait on nothing before them, so they need no prefetch.
  TROMMEL_AVX512 TROMMEL_FLATTEN void MayContainGroup(
      const uint64_t* hashes, size_t count, bool* answers) const override {
    for (size_t done = 0; done < count; done += kLanes) {
      const auto in_use =
          static_cast<__mmask8>((1U << std::min(count - done, kLanes)) - 1);
      const __mmask8 matched = MatchEight(hashes + done, in_use);
      _mm_mask_storeu_epi8(answers + done, in_use,
                           _mm_maskz_set1_epi8(matched, 1));
    }
    if constexpr (kSemiSorted) {
      for (size_t i = 0; i < count; ++i) {
        answers[i] = answers[i] && MayContain(hashes[i]);
      }
    }
  }

 private:
  using Portable::buckets_;
  using Portable::data_;
  using Lanes = uint64_t __attribute__((vector_size(64)));
  static constexpr size_t kLanes = 8;

  // The low 32 bits of each lane, times `factor`.
  TROMMEL_AVX512 static Lanes Times(Lanes lanes, uint32_t factor) {
    return reinterpret_cast<Lanes>(_mm512_maskz_mul_epu32(
        0xFF, reinterpret_cast<__m512i>(lanes), _mm512_set1_epi64(factor)));
  }

  // Buckets::LoadBucket and Matches, before the lanes' top bits are picked.
  TROMMEL_AVX512 Lanes Borrows(Lanes bucket, Lanes wanted) const {
    const Lanes bit = Times(bucket, buckets_.shape().bucket_bits());
    const auto words = reinterpret_cast<Lanes>(_mm512_mask_i64gather_epi64(
        _mm512_setzero_si512(), 0xFF, reinterpret_cast<__m512i>(bit / 8), data_,
        1));
    const Lanes differences = (words >> (bit % 8)) ^ wanted;
    return (differences - static_cast<uint64_t>(buckets_.lane_lows())) &
           ~differences;
  }

  // Buckets::EntryOf and Other, and then whether either bucket has a match.
  TROMMEL_AVX512 __mmask8 MatchEight(const uint64_t* hashes,
                                     __mmask8 in_use) const {
    const auto buckets = static_cast<uint32_t>(buckets_.shape().bucket_count);
    const auto hash =
        reinterpret_cast<Lanes>(_mm512_maskz_loadu_epi64(in_use, hashes));
    const Lanes first =
        (Times(hash >> 32, buckets) + (Times(hash, buckets) >> 32)) >> 32;
    const Lanes fingerprint =
        (Times(hash, buckets_.max_fingerprint()) >> 32) + 1;

    const Lanes spread = Times(fingerprint, kSpreadFirst) & UINT32_MAX;
    const Lanes sum =
        Times(Times(spread ^ (spread >> kSpreadShift), kSpreadSecond),
              buckets) >>
        32;
    const Lanes second =
        sum - first + (reinterpret_cast<Lanes>(sum < first) & buckets);

    const Lanes wanted = (fingerprint & buckets_.lane_mask()) *
                         static_cast<uint64_t>(buckets_.lane_lows());
    return _mm512_test_epi64_mask(
        reinterpret_cast<__m512i>(Borrows(first, wanted) |
                                  Borrows(second, wanted)),
        _mm512_set1_epi64(static_cast<int64_t>(buckets_.lane_tops())));
  }
};

}  // namespace

std::unique_ptr<Reader> OpenAvx512(const char* data, const Buckets& buckets) {
  if (buckets.wide() || buckets.seed() != 0 || buckets.lane_mask() == 0 ||
      buckets.shape().bucket_count > UINT32_MAX) {
    return OpenAvx2(data, buckets);
  }
  if (buckets.shape().semi_sorted) {
    return std::make_unique<Avx512Reader<true>>(data, buckets);
  }
  return std::make_unique<Avx512Reader<false>>(data, buckets);
}

}  // namespace trommel::block::cuckoo

#endif
