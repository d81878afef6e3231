#include "tools/filters/structures/bloom_family.h"
#include "tools/filters/structures/typed.h"
#include "trommel/counting_bloom_filter.h"

namespace trommel::tools {

FilterKind CountingBloomKind() {
  Operations<CountingBloomFilter> operations;
  operations.create_empty = [](const Design& design) {
    return CreateBloom<CountingBloomFilter>(design);
  };
  operations.insert = InsertKeys;
  operations.erase = EraseKey<CountingBloomFilter>;
  operations.unite = &CountingBloomFilter::UnionWith;
  return WithOperations(
      {"counting-bloom", FilterType::kCountingBloom,
       "a Bloom filter that keys can leave",
       "--capacity --load --slots --hashes", Repeats::kCounted},
      operations);
}

}  // namespace trommel::tools
