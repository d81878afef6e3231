#include "core/block/cuckoo/cuckoo.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/block/batch.h"
#include "core/block/cuckoo/buckets.h"
#include "core/block/cuckoo/build.h"
#include "core/block/cuckoo/model.h"

namespace trommel::block::cuckoo {
namespace {

template <typename Word, bool kSemiSorted>
class BucketReader final : public Reader {
 public:
  BucketReader(const char* data, const Buckets& buckets)
      : data_(data), buckets_(buckets) {}

  bool MayContain(uint64_t hash) const override {
    return buckets_.Contains<Word, kSemiSorted>(data_, hash);
  }

  void MayContainBatch(const uint64_t* hashes, size_t count,
                       bool* answers) const override {
    ProbeBatch(
        hashes, count, answers,
        [&](uint64_t hash) {
          const Entry entry = buckets_.EntryOf(hash);
          buckets_.Prefetch(data_, entry.bucket);
          buckets_.Prefetch(data_, buckets_.Other(entry).bucket);
        },
        [&](uint64_t hash) { return MayContain(hash); });
  }

  // A build keeps no repeats, so each occupied slot lets its own pairs of
  // bucket and fingerprint through: two, except one time in `bucket_count`.
  Description Describe() const override {
    const Shape& shape = buckets_.shape();
    const double load = static_cast<double>(buckets_.CountOccupied(data_)) /
                        static_cast<double>(shape.slot_count());
    const double rate = (2 - 1 / static_cast<double>(shape.bucket_count)) *
                        kSlotsPerBucket * load /
                        (std::ldexp(1, shape.fingerprint_bits) - 1);
    return {{{"fingerprint_bits", shape.fingerprint_bits}, {"load", load}},
            rate};
  }

 private:
  const char* data_;
  Buckets buckets_;
};

template <bool kSemiSorted>
std::unique_ptr<Reader> OpenPayload(std::string_view payload,
                                    uint8_t fingerprint_bits) {
  if (fingerprint_bits < kMinFingerprintBits) return nullptr;
  const Shape shape =
      Shape::Filling(payload.size(), fingerprint_bits, kSemiSorted);
  if (!shape.valid() || shape.bytes() != payload.size()) return nullptr;
  const Buckets buckets(shape, static_cast<uint8_t>(payload.back()));
  if (buckets.wide()) {
    return std::make_unique<BucketReader<__uint128_t, kSemiSorted>>(
        payload.data(), buckets);
  }
  return std::make_unique<BucketReader<uint64_t, kSemiSorted>>(payload.data(),
                                                               buckets);
}

template <bool kSemiSorted>
constexpr Kind MakeKind(std::string_view name, uint8_t id) {
  constexpr double kBitsSaved = kSemiSorted ? 1 : 0;
  return {name,
          id,
          /*version=*/1,
          /*min_bits_per_key=*/4.25 - kBitsSaved,
          /*max_bits_per_key=*/33.5 - kBitsSaved,
          [](HashList hashes, size_t bytes, size_t suffix_bytes) {
            return BuildPayload(std::move(hashes), bytes, suffix_bytes,
                                kSemiSorted);
          },
          OpenPayload<kSemiSorted>,
          [](size_t entries, size_t bytes) {
            return FpRate(entries, ShapeFor(entries, bytes, kSemiSorted));
          }};
}

}  // namespace

const Kind kPlainKind = MakeKind<false>("cuckoo", 2);
const Kind kSemiSortedKind = MakeKind<true>("cuckoo-semi-sorted", 3);

}  // namespace trommel::block::cuckoo
