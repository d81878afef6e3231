#include "tools/filters/predict.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/library/plan.h"
#include "tools/common/error.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

FilterDescription PredictAtRate(const FilterKind& kind, const Recipe& recipe,
                                uint64_t capacity, double fp_rate) {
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

double RateFor(const FilterKind& kind, const Recipe& recipe,
               uint64_t capacity) {
  if (!recipe.bits_per_key) return recipe.fp_rate.value_or(kDefaultFpRate);
  const double budget = *recipe.bits_per_key * capacity;
  const auto fits = [&](double fp_rate) {
    try {
      return PredictAtRate(kind, recipe, capacity, fp_rate).bits <= budget;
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
  const uint64_t bits = PredictAtRate(kind, recipe, capacity, loose).bits;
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

FilterDescription Predict(const FilterKind& kind, const Recipe& recipe,
                          uint64_t capacity) {
  return PredictAtRate(kind, recipe, capacity, RateFor(kind, recipe, capacity));
}

}  // namespace trommel::tools
