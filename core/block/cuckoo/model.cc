#include "core/block/cuckoo/model.h"

#include <algorithm>
#include <cmath>

namespace trommel::block::cuckoo {

Shape ShapeFor(size_t entries, size_t bytes, bool semi_sorted) {
  // No table fills past 98%, and evictions multiply on the way there.
  // To measure: trommel-microbench --benchmark_filter=model/cuckoo-load
  constexpr size_t kMaxLoadPercent = 96;
  const size_t fewest_buckets =
      DivideRoundingUp(entries * 100, kMaxLoadPercent * kSlotsPerBucket);
  const size_t slot_bits = (bytes - std::min(bytes, kTailBytes)) * 8 /
                           (fewest_buckets * kSlotsPerBucket);
  const size_t fingerprint_bits =
      std::clamp<size_t>(slot_bits + (semi_sorted ? 1 : 0), kMinFingerprintBits,
                         kMaxFingerprintBits);
  Shape shape =
      Shape::Filling(bytes, static_cast<int>(fingerprint_bits), semi_sorted);
  shape.bucket_count = std::max<uint64_t>(shape.bucket_count, fewest_buckets);
  return shape;
}

// An absent key passes if some key has its fingerprint and one of its buckets.
// Those are two of the m buckets, except one time in m.
double FpRate(size_t entries, Shape shape) {
  const auto buckets = static_cast<double>(shape.bucket_count);
  const double fingerprints = std::ldexp(1, shape.fingerprint_bits) - 1;
  const double collision = (2 - 1 / buckets) / buckets / fingerprints;
  return -std::expm1(static_cast<double>(entries) * std::log1p(-collision));
}

}  // namespace trommel::block::cuckoo
