// What the library's models say of a Design, with nothing built.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/library/plan.h"
#include "tools/common/error.h"
#include "tools/common/units.h"
#include "tools/filters/kinds.h"

namespace trommel::tools {
namespace {

FilterDescription PredictAtRate(const Design& design, double fp_rate) {
  const auto& [kind, recipe, capacity] = design;
  library::PlanRequest request = {capacity, fp_rate, recipe.load};
  request.kind = kind.block_kind;
  request.depth = recipe.depth;
  request.other_keys = std::max(recipe.universe_keys, capacity) - capacity;
  request.key_bytes = recipe.key_bytes.value_or(kDefaultKeyBytes);
  request.value_bits = recipe.value_bits;
  request.semi_sorted = recipe.semi_sorted;
  return library::Plan(kind.type, request);
}

}  // namespace

double Design::FpRate() const {
  if (!recipe.bits_per_key) return recipe.fp_rate.value_or(kDefaultFpRate);
  const double budget = *recipe.bits_per_key * capacity;
  const auto fits = [&](double fp_rate) {
    try {
      return PredictAtRate(*this, fp_rate).bits <= budget;
    } catch (const Error&) {
      return false;  // The kind cannot reach this rate.
    }
  };

  // Size is not monotonic at loose rates (a cascade grows again), so first find
  // a rate that fits, from the strict end.
  constexpr double kStrictestRate = 0x1p-60;
  constexpr double kLoosestRate = 0.9;
  double loose = kStrictestRate;
  while (loose < kLoosestRate && !fits(loose)) {
    loose = std::min(2 * loose, kLoosestRate);
  }
  const uint64_t bits = PredictAtRate(*this, loose).bits;
  if (bits > budget) {
    throw Error(
        fmt::format("needs at least {} bits per key",
                    FormatNumber(static_cast<double>(bits) / capacity)));
  }
  double strict = loose / 2;
  for (int step = 0; step < 40; ++step) {
    const double middle = (strict + loose) / 2;
    (fits(middle) ? loose : strict) = middle;
  }
  return loose;
}

FilterDescription Design::Predict() const {
  return PredictAtRate(*this, FpRate());
}

}  // namespace trommel::tools
