#include "core/block/cuckoo/cuckoo.h"

#include <utility>

#include "core/block/cuckoo/buckets.h"
#include "core/block/cuckoo/build.h"
#include "core/block/cuckoo/kernels.h"
#include "core/block/cuckoo/model.h"

namespace trommel::block::cuckoo {
namespace {

template <bool kSemiSorted>
std::unique_ptr<Reader> OpenPayload(std::string_view payload,
                                    uint8_t fingerprint_bits) {
  if (fingerprint_bits < kMinFingerprintBits) return nullptr;
  const Shape shape =
      Shape::Filling(payload.size(), fingerprint_bits, kSemiSorted);
  if (!shape.valid() || shape.bytes() != payload.size()) return nullptr;
  return ActiveKernels().open(
      payload.data(), Buckets(shape, static_cast<uint8_t>(payload.back())));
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
