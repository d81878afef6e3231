#include "trommel/sizing.h"

#include <algorithm>
#include <cmath>

#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/checks.h"

namespace trommel {

BloomShape OptimalBloomShape(uint64_t capacity, double fp_rate, double load) {
  constexpr double kLn2 = 0.693147180559945309;
  const double keys = library::KeysAtFullLoad(capacity, load);
  const double best_hashes = -std::log2(library::CheckedRate(fp_rate));
  const auto slots_with = [&](uint32_t hashes) {
    return library::BloomSlots(keys, fp_rate, hashes);
  };
  auto hashes = static_cast<uint32_t>(
      std::clamp(best_hashes, 1.0, library::kMaxHashes - 1.0));
  if (slots_with(hashes + 1) < slots_with(hashes)) ++hashes;

  double slots = keys * best_hashes / kLn2;
  if (std::pow(-std::expm1(-keys * hashes / slots), hashes) > fp_rate * 1.01)
    slots = slots_with(hashes);
  return {library::WholeSlots(slots), hashes};
}

BloomShape BloomShapeForHashes(uint64_t capacity, double fp_rate,
                               uint32_t hashes) {
  library::CheckedRate(fp_rate);
  library::InRange("hashes", hashes, 1, library::kMaxHashes);
  const double keys = library::KeysAtFullLoad(capacity, 1);
  return {library::WholeSlots(library::BloomSlots(keys, fp_rate, hashes)),
          hashes};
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
