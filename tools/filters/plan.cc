#include "tools/filters/plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "trommel/sizing.h"

namespace trommel::tools {
namespace {

PlannedFilter Planned(const std::string& kind, FilterDescription description,
                      uint64_t keys) {
  const double bits_per_key = static_cast<double>(description.bits) / keys;
  const double bound = -std::log2(description.fp_rate);
  return {kind, "", std::move(description), bits_per_key,
          bits_per_key / bound - 1};
}

FilterDescription BloomWithHashes(uint64_t keys, const Recipe& recipe,
                                  uint32_t hashes) {
  const BloomShape shape =
      recipe.bits_per_key
          ? BloomShape{static_cast<uint64_t>(std::clamp(
                           *recipe.bits_per_key * keys, 1.0, 0x1p63)),
                       hashes}
          : BloomShapeForHashes(std::min(std::ceil(keys / recipe.load), 0x1p63),
                                recipe.fp_rate.value_or(kDefaultFpRate),
                                hashes);
  return {shape.slots,
          BloomFpRate(shape, keys),
          {{"slots", shape.slots}, {"hashes", hashes}}};
}

}  // namespace

KindComparison PlanFilters(uint64_t keys, const Recipe& recipe,
                           const FilterKind* only) {
  const double fp_rate = recipe.bits_per_key
                             ? std::exp2(-*recipe.bits_per_key)
                             : recipe.fp_rate.value_or(kDefaultFpRate);
  KindComparison plan = {keys, fp_rate,
                         recipe.bits_per_key.value_or(-std::log2(fp_rate))};
  for (const FilterKind& kind : FilterKinds()) {
    if (only != nullptr && only != &kind) continue;
    try {
      plan.filters.push_back(
          Planned(kind.name, Design{kind, recipe, keys}.Predict(), keys));
    } catch (const std::runtime_error& error) {
      plan.filters.push_back({kind.name, error.what()});
    }
  }
  if (recipe.hashes) {
    plan.bloom_with_hashes =
        Planned("bloom", BloomWithHashes(keys, recipe, *recipe.hashes), keys);
  }
  return plan;
}

}  // namespace trommel::tools
