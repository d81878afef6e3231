// Hashing. Stored filters depend on every function here: none may ever change.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstdint>
#include <string_view>

namespace trommel {

// The one hash of a key: XXH3, 64 bits, no seed.
inline uint64_t HashKey(std::string_view key) {
  return XXH3_64bits(key.data(), key.size());
}

// A bijection that spreads every input bit (the SplitMix64 finaliser).
constexpr uint64_t Mix(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

// Another hash of the same key, unrelated for each seed.
constexpr uint64_t Rehash(uint64_t hash, uint64_t seed) {
  return Mix(hash + (seed + 1) * 0x9E3779B97F4A7C15);
}

// Maps a hash onto [0, range) by its top bits, keeping the order of hashes.
constexpr uint64_t Reduce(uint64_t hash, uint64_t range) {
  return static_cast<uint64_t>((static_cast<__uint128_t>(hash) * range) >> 64);
}

}  // namespace trommel
