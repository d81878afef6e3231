#include "trommel/sizing.h"

#include <cmath>

#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/checks.h"

namespace trommel {

BloomShape OptimalBloomShape(uint64_t capacity, double fp_rate, double load) {
  const double keys = library::KeysAtFullLoad(capacity, load);
  return library::WithRoomForChance(library::TextbookShape(keys, fp_rate), keys,
                                    fp_rate);
}

BloomShape BloomShapeForHashes(uint64_t capacity, double fp_rate,
                               uint32_t hashes) {
  library::CheckedRate(fp_rate);
  library::InRange("hashes", hashes, 1, library::kMaxHashes);
  const double keys = library::KeysAtFullLoad(capacity, 1);
  const double slots = library::BloomSlots(keys, fp_rate, hashes);
  return library::WithRoomForChance({library::WholeSlots(slots), hashes}, keys,
                                    fp_rate);
}

double BloomFpRate(BloomShape shape, uint64_t keys) {
  library::CheckedShape(shape);
  const double per_slot =
      static_cast<double>(keys) * shape.hashes / shape.slots;
  return std::pow(-std::expm1(-per_slot), shape.hashes);
}

namespace {

// The chance that any of `tries` random fingerprints matches a given one.
double AnyMatch(uint32_t fingerprint_bits, double tries) {
  const int bits =
      library::InRange("fingerprint_bits", fingerprint_bits, 1, 64);
  return -std::expm1(tries * std::log1p(-std::ldexp(1.0, -bits)));
}

}  // namespace

double CuckooFpRate(uint32_t fingerprint_bits, double load) {
  library::Require(load >= 0 && load <= 1, "load must be from 0 to 1");
  return AnyMatch(fingerprint_bits, 2 * 4 * load);
}

double FingerprintFpRate(uint32_t fingerprint_bits, uint64_t keys) {
  return AnyMatch(fingerprint_bits, static_cast<double>(keys));
}

}  // namespace trommel
