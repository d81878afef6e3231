// The dimensions of a cuckoo filter.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/bytes.h"

namespace trommel::block::cuckoo {

inline constexpr int kSlotsPerBucket = 4;
inline constexpr int kMinFingerprintBits = 4;
inline constexpr int kMaxFingerprintBits = 32;
// A hash has 32 bits left over from the widest fingerprint.
inline constexpr uint64_t kMaxBuckets = uint64_t{1} << 32;
// After the buckets, so that the last can be loaded as a whole word.
inline constexpr size_t kTailBytes = 7;

struct Shape {
  // The most buckets that fit in `bytes` bytes, which may be none.
  static Shape Filling(size_t bytes, int fingerprint_bits, bool semi_sorted) {
    Shape shape = {0, fingerprint_bits, semi_sorted};
    if (bytes > kTailBytes) {
      shape.bucket_count = (bytes - kTailBytes) * 8 / shape.bucket_bits();
    }
    return shape;
  }

  bool valid() const {
    return bucket_count >= 1 && bucket_count <= kMaxBuckets &&
           fingerprint_bits >= kMinFingerprintBits &&
           fingerprint_bits <= kMaxFingerprintBits;
  }
  uint64_t slot_count() const { return bucket_count * kSlotsPerBucket; }
  int bucket_bits() const {
    return kSlotsPerBucket * (fingerprint_bits - (semi_sorted ? 1 : 0));
  }
  size_t bytes() const {
    return DivideRoundingUp(bucket_count * bucket_bits(), 8) + kTailBytes;
  }

  uint64_t bucket_count;
  int fingerprint_bits;
  // Saves one bit per slot, for slower changes and slower hits.
  bool semi_sorted;
};

}  // namespace trommel::block::cuckoo
