// The size and parameters that the user asked for.
#pragma once

#include <cstdint>
#include <optional>

namespace trommel::tools {

inline constexpr double kDefaultFpRate = 0.01;
inline constexpr uint32_t kDefaultKeyBytes = 32;

// A kind ignores what does not apply to it.
struct Recipe {
  // At most one of these four sets the size.
  std::optional<double> fp_rate;
  std::optional<double> bits_per_key;
  std::optional<uint64_t> slots;
  std::optional<uint32_t> fingerprint_bits;

  std::optional<uint64_t> capacity;
  double load = 1;
  std::optional<uint32_t> hashes;
  uint32_t depth = 3;
  uint32_t hops = 0;
  std::optional<uint32_t> key_bytes;
  bool semi_sorted = false;
  bool multiset = false;
  bool minimal_increase = false;

  // Facts about the input, which only the models need to be told.
  uint32_t value_bits = 8;
  uint64_t universe_keys = 0;
};

}  // namespace trommel::tools
