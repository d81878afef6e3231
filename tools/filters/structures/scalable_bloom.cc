#include "tools/filters/structures/typed.h"
#include "trommel/scalable_bloom_filter.h"

namespace trommel::tools {

FilterKind ScalableBloomKind() {
  Operations<ScalableBloomFilter> operations;
  operations.create_empty = [](const Design& design) {
    return ScalableBloomFilter(design.capacity, design.FpRate(),
                               design.recipe.load);
  };
  operations.insert = InsertKeys;
  return WithOperations({"scalable-bloom", FilterType::kScalableBloom,
                         "grows, and keeps its rate", "--capacity --load"},
                        operations);
}

}  // namespace trommel::tools
