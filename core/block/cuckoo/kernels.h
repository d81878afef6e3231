// What each instruction set supplies, and the parts that they share.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/base/simd.h"
#include "core/block/cuckoo/buckets.h"
#include "core/block/hash_list.h"
#include "core/block/reader.h"

namespace trommel::block::cuckoo {

struct Kernels {
  // As Fill.
  bool (*fill)(const HashList& hashes, const Buckets& buckets, char* data);
  std::unique_ptr<Reader> (*open)(const char* data, const Buckets& buckets);
};

const Kernels& ActiveKernels();

#if defined(__x86_64__)
TROMMEL_AVX2 bool FillAvx2(const HashList& hashes, const Buckets& buckets,
                           char* data);
std::unique_ptr<Reader> OpenAvx2(const char* data, const Buckets& buckets);
std::unique_ptr<Reader> OpenAvx512(const char* data, const Buckets& buckets);
#endif

Description DescribeBuckets(const char* data, const Buckets& buckets);

// The portable reader. A bucket fits a word, whose slots it compares at once.
template <typename Word, bool kSemiSorted>
class BucketReader : public Reader {
 public:
  BucketReader(const char* data, const Buckets& buckets)
      : data_(data), buckets_(buckets) {}

  bool MayContain(uint64_t hash) const override {
    return buckets_.Contains<Word, kSemiSorted>(data_, hash);
  }

  // Finding the buckets is most of a probe, so it is done once, for both the
  // prefetch and the look.
  void MayContainGroup(const uint64_t* hashes, size_t count,
                       bool* answers) const override {
    assert(count <= kGroupKeys);
    std::array<Entry, kGroupKeys> entries;
    std::array<uint32_t, kGroupKeys> others;
    for (size_t i = 0; i < count; ++i) {
      entries[i] = buckets_.EntryOf(hashes[i]);
      others[i] = buckets_.Other(entries[i]).bucket;
      buckets_.Prefetch(data_, entries[i].bucket);
      buckets_.Prefetch(data_, others[i]);
    }
    for (size_t i = 0; i < count; ++i) {
      answers[i] =
          buckets_.Holds<Word, kSemiSorted>(data_, entries[i], others[i]);
    }
  }

  Description Describe() const final {
    return DescribeBuckets(data_, buckets_);
  }

 protected:
  const char* data_;
  Buckets buckets_;
};

template <template <typename, bool> class Family>
std::unique_ptr<Reader> OpenAs(const char* data, const Buckets& buckets) {
  if (buckets.shape().semi_sorted) {
    if (buckets.wide()) {
      return std::make_unique<Family<__uint128_t, true>>(data, buckets);
    }
    return std::make_unique<Family<uint64_t, true>>(data, buckets);
  }
  if (buckets.wide()) {
    return std::make_unique<Family<__uint128_t, false>>(data, buckets);
  }
  return std::make_unique<Family<uint64_t, false>>(data, buckets);
}

}  // namespace trommel::block::cuckoo
