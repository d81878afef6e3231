// What the kinds that are sized by a BloomShape share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "tools/filters/kinds.h"
#include "trommel/sizing.h"

namespace trommel::tools {

// Keeps what the user fixed, and chooses the rest of the shape to suit it.
inline BloomShape ExplicitShape(const Design& design, uint32_t levels) {
  const Recipe& recipe = design.recipe;
  const double keys = std::ceil(design.capacity / recipe.load);
  if (recipe.slots) {
    const double best = std::round(std::log(2) * *recipe.slots / keys);
    return {*recipe.slots,
            recipe.hashes.value_or(std::clamp<double>(best, 1, 64))};
  }
  const uint32_t hashes = recipe.hashes.value_or(1);
  const double fp_rate = design.FpRate() / levels;
  if (recipe.bits_per_key) {
    return {OptimalBloomShape(design.capacity, fp_rate, recipe.load).slots,
            hashes};
  }
  return BloomShapeForHashes(std::min(keys, 0x1p63), fp_rate, hashes);
}

// The rate is shared by `levels` filters. `leading` is what T's constructors
// take before the size.
template <typename T, typename... Leading>
T CreateBloomLevels(const Design& design, uint32_t levels, Leading... leading) {
  if (design.recipe.slots || design.recipe.hashes) {
    return T(leading..., ExplicitShape(design, levels));
  }
  return T(leading..., design.capacity, design.FpRate(), design.recipe.load);
}

template <typename T, typename... Leading>
T CreateBloom(const Design& design, Leading... leading) {
  return CreateBloomLevels<T>(design, 1, leading...);
}

}  // namespace trommel::tools
