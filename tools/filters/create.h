// Makes a filter of any kind.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "tools/filters/entries.h"
#include "tools/filters/kinds.h"
#include "tools/filters/recipe.h"
#include "trommel/filter.h"

namespace trommel::tools {

// For the kinds that have `add`.
std::unique_ptr<Filter> CreateEmpty(const FilterKind& kind,
                                    const Recipe& recipe, uint64_t capacity);

struct Created {
  std::unique_ptr<Filter> filter;
  uint64_t distinct_keys = 0;
};

// Without a capacity in `recipe`, the filter is sized for the distinct keys.
Created Create(const FilterKind& kind, Recipe recipe, Entries entries,
               std::vector<Key> universe = {});

}  // namespace trommel::tools
