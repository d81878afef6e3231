#include <string>

#include "tools/filters/structures/bloom_family.h"
#include "tools/filters/structures/typed.h"
#include "trommel/attenuated_bloom_filter.h"

namespace trommel::tools {

FilterKind AttenuatedBloomKind() {
  Operations<AttenuatedBloomFilter> operations;
  operations.create_empty = [](const Design& design) {
    const uint32_t depth = design.recipe.depth;
    return CreateBloomLevels<AttenuatedBloomFilter>(design, depth, depth);
  };
  operations.insert = [](AttenuatedBloomFilter& filter, const Entries& entries,
                         uint32_t hops) {
    for (const Key key : entries.keys) filter.Insert(key, hops);
  };
  operations.unite = &AttenuatedBloomFilter::UnionWith;
  operations.merge_neighbour = &AttenuatedBloomFilter::MergeNeighbour;
  operations.value_of = [](const AttenuatedBloomFilter& filter, Key key) {
    return filter.Distance(key).value_or(0);
  };

  FilterKind kind = {"attenuated-bloom", FilterType::kAttenuatedBloom,
                     "the least hops to each key",
                     "--capacity --load --slots --hashes --depth --hops"};
  kind.check_recipe = [](const Recipe& recipe) {
    if (recipe.hops < recipe.depth) return;
    throw Error("--hops must be below --depth, which is " +
                std::to_string(recipe.depth));
  };
  return WithOperations(kind, operations);
}

}  // namespace trommel::tools
