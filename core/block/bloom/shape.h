// The stored form of a Bloom filter.
//
//   [line 0: 512 bits] [line 1] ...           parameter: the probe count
//
// The top bits of a hash choose a line, and its low 32 bits choose each probe's
// bit anywhere in that line. One probe to a word would be a little quicker to
// build, but wrong more often.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/base/hash.h"

namespace trommel::block::bloom {

inline constexpr size_t kLineBytes = 64;
inline constexpr int kLineBits = 512;
inline constexpr int kMaxProbes = 16;

struct Shape {
  size_t line_count;
  int probes;
};

alignas(64) inline constexpr auto kMultipliers = [] {
  std::array<uint32_t, kMaxProbes> multipliers{};
  for (size_t i = 0; i < multipliers.size(); ++i) {
    multipliers[i] = static_cast<uint32_t>(Rehash(0, i)) | 1;
  }
  return multipliers;
}();

// The top nine bits of a 32-bit product name a bit of the line, and so the top
// four name its 32-bit word.
inline constexpr int kBitShift = 23;
inline constexpr int kWordShift = 28;

constexpr uint32_t BitInLine(uint64_t hash, int probe) {
  return (static_cast<uint32_t>(hash) * kMultipliers[probe]) >> kBitShift;
}

constexpr size_t LineOffset(uint64_t hash, Shape shape) {
  return Reduce(hash, shape.line_count) * kLineBytes;
}

}  // namespace trommel::block::bloom
