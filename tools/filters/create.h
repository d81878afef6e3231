// Makes the filter that a recipe asks for.
#pragma once

#include <vector>

#include "tools/filters/entries.h"
#include "tools/filters/kinds.h"
#include "tools/filters/recipe.h"

namespace trommel::tools {

// A filter of these distinct keys. Unless the recipe has a capacity, it is
// sized for them. `universe` is for the kinds that take one.
std::unique_ptr<Filter> Create(const FilterKind& kind, Recipe recipe,
                               Entries entries, std::vector<Key> universe);

}  // namespace trommel::tools
