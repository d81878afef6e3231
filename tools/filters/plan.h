// `trommel plan`: every kind's size from the models, with nothing built.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "tools/filters/kinds.h"
#include "tools/filters/recipe.h"
#include "trommel/filter.h"

namespace trommel::tools {

struct PlannedFilter {
  std::string kind;
  // Why the kind cannot do it, or empty.
  std::string obstacle = {};
  FilterDescription description = {};
  double bits_per_key = 0;
  // Bits over log2(1 / the kind's own rate), less one.
  double overhead = 0;
};

struct KindComparison {
  uint64_t keys = 0;
  // One was asked for, and the other follows from bits = log2(1 / rate).
  double bound_fp_rate = 0;
  double bound_bits_per_key = 0;
  std::vector<PlannedFilter> filters = {};
  // With a number of hashes in the recipe.
  std::optional<PlannedFilter> bloom_with_hashes = {};
};

// For one kind, or for all if `only` is null.
KindComparison PlanFilters(uint64_t keys, const Recipe& recipe,
                           const FilterKind* only);

std::string RenderText(const KindComparison& plan);
nlohmann::ordered_json ToJson(const KindComparison& plan);

}  // namespace trommel::tools
