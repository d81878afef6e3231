// What the library's models say of a recipe, with nothing built.
#pragma once

#include <cstdint>

#include "tools/filters/kinds.h"
#include "tools/filters/recipe.h"
#include "trommel/filter.h"

namespace trommel::tools {

// The recipe's rate; with `bits_per_key`, the lowest that fits in that space.
double RateFor(const FilterKind& kind, const Recipe& recipe, uint64_t capacity);

// The filter that the models predict, once `capacity` keys are in.
FilterDescription Predict(const FilterKind& kind, const Recipe& recipe,
                          uint64_t capacity);

}  // namespace trommel::tools
