#include "tools/filters/structures/bloom_family.h"
#include "tools/filters/structures/typed.h"
#include "trommel/bloom_filter.h"
#include "trommel/compressed_bloom_filter.h"

namespace trommel::tools {

namespace {

template <typename T>
Operations<T> BloomOperations() {
  Operations<T> operations;
  operations.create_empty = [](const Design& design) {
    return CreateBloom<T>(design);
  };
  operations.insert = InsertKeys;
  operations.unite = &T::UnionWith;
  operations.intersect = &T::IntersectWith;
  operations.estimate_count = &T::EstimateCount;
  return operations;
}

}  // namespace

FilterKind BloomKind() {
  return WithOperations(
      {"bloom", FilterType::kBloom, "the classic Bloom filter",
       "--capacity --load --slots --hashes"},
      BloomOperations<BloomFilter>());
}

FilterKind CompressedBloomKind() {
  FilterKind kind = {"compressed-bloom", FilterType::kCompressedBloom,
                     "small on disk, large in memory",
                     "--capacity --load --slots --hashes"};
  kind.is_sized_as_saved = true;
  return WithOperations(kind, BloomOperations<CompressedBloomFilter>());
}

}  // namespace trommel::tools
