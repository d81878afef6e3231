#include "core/block/cuckoo/build.h"

#include <cstring>
#include <optional>
#include <utility>

#include "core/block/cuckoo/buckets.h"
#include "core/block/cuckoo/kernels.h"
#include "core/block/cuckoo/model.h"

namespace trommel::block::cuckoo {
namespace {

Payload EmptyPayload(Shape shape, uint8_t seed, size_t suffix_bytes) {
  Payload payload(shape.bytes(), suffix_bytes);
  payload.parameter = static_cast<uint8_t>(shape.fingerprint_bits);
  std::memset(payload.data.get(), 0, payload.size);
  payload.data[payload.size - 1] = static_cast<char>(seed);
  return payload;
}

// Empties `hashes` if it succeeds.
std::optional<Payload> TryToBuild(HashList& hashes, Shape shape, uint8_t seed,
                                  size_t suffix_bytes) {
  const Buckets plain({shape.bucket_count, shape.fingerprint_bits, false},
                      seed);
  Payload filled = EmptyPayload(plain.shape(), seed, suffix_bytes);
  if (!ActiveKernels().fill(hashes, plain, filled.data.get())) {
    return std::nullopt;
  }
  hashes = HashList();  // Before a second table adds to the peak.
  if (!shape.semi_sorted) return filled;

  const Buckets sorted(shape, seed);
  Payload payload = EmptyPayload(shape, seed, suffix_bytes);
  for (uint64_t bucket = 0; bucket < shape.bucket_count; ++bucket) {
    sorted.Write(payload.data.get(), bucket,
                 plain.Read(filled.data.get(), bucket));
  }
  return payload;
}

}  // namespace

Payload BuildPayload(HashList hashes, size_t bytes, size_t suffix_bytes,
                     bool semi_sorted) {
  // Small tables fail by chance, and crowded hashes fail until a seed remixes
  // them. Should every seed fail, the load falls until one does not.
  constexpr int kSeedsPerShape = 4;
  Shape shape = ShapeFor(hashes.size(), bytes, semi_sorted);
  for (uint8_t seed = 0;;) {
    for (int attempt = 0; attempt < kSeedsPerShape; ++attempt) {
      std::optional<Payload> payload =
          TryToBuild(hashes, shape, seed++, suffix_bytes);
      if (payload) return std::move(*payload);
    }
    if (shape.fingerprint_bits > kMinFingerprintBits) {
      shape = Shape::Filling(bytes, shape.fingerprint_bits - 1, semi_sorted);
    } else {
      shape.bucket_count += shape.bucket_count / 16 + 1;
    }
  }
}

}  // namespace trommel::block::cuckoo
