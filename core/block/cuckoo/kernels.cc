#include "core/block/cuckoo/kernels.h"

#include "core/base/simd.h"
#include "core/block/cuckoo/filler.h"

namespace trommel::block::cuckoo {

const Kernels& ActiveKernels() {
#if defined(__x86_64__)
  static constexpr Kernels kAvx2 = {FillAvx2, OpenAvx2};
  static constexpr Kernels kAvx512 = {FillAvx2, OpenAvx512};
  const Simd simd = ActiveSimd();
  if (simd == Simd::kAvx512) return kAvx512;
  if (simd == Simd::kAvx2) return kAvx2;
#endif
  static constexpr Kernels kPortable = {Fill, OpenAs<BucketReader>};
  return kPortable;
}

// A build drops repeats, so each occupied slot lets through its own pairs of
// bucket and fingerprint: two, except one time in `bucket_count`.
Description DescribeBuckets(const char* data, const Buckets& buckets) {
  const Shape& shape = buckets.shape();
  const double load = static_cast<double>(buckets.CountOccupied(data)) /
                      static_cast<double>(shape.slot_count());
  const double rate = (2 - 1 / static_cast<double>(shape.bucket_count)) *
                      kSlotsPerBucket * load / buckets.max_fingerprint();
  return {{{"fingerprint_bits", shape.fingerprint_bits}, {"load", load}}, rate};
}

}  // namespace trommel::block::cuckoo
