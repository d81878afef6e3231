// The portable code, compiled again. A bucket is too small to gain from a
// vector, but packed buckets gain from the shifts of BMI2.
#if defined(__x86_64__)

#include "core/base/simd.h"
#include "core/block/cuckoo/filler.h"
#include "core/block/cuckoo/kernels.h"

namespace trommel::block::cuckoo {
namespace {

template <typename Word, bool kSemiSorted>
class Avx2Reader final : public BucketReader<Word, kSemiSorted> {
 public:
  using Portable = BucketReader<Word, kSemiSorted>;
  using Portable::Portable;

  TROMMEL_AVX2 TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {
    return Portable::MayContain(hash);
  }

  TROMMEL_AVX2 TROMMEL_FLATTEN void MayContainGroup(
      const uint64_t* hashes, size_t count, bool* answers) const override {
    Portable::MayContainGroup(hashes, count, answers);
  }
};

}  // namespace

TROMMEL_AVX2 TROMMEL_FLATTEN bool FillAvx2(const HashList& hashes,
                                           const Buckets& buckets, char* data) {
  return Fill(hashes, buckets, data);
}

std::unique_ptr<Reader> OpenAvx2(const char* data, const Buckets& buckets) {
  return OpenAs<Avx2Reader>(data, buckets);
}

}  // namespace trommel::block::cuckoo

#endif
