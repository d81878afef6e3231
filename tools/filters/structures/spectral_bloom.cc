#include "tools/filters/describe.h"
#include "tools/filters/structures/bloom_family.h"
#include "tools/filters/structures/typed.h"
#include "trommel/spectral_bloom_filter.h"

namespace trommel::tools {

FilterKind SpectralBloomKind() {
  using Method = SpectralBloomFilter::Method;
  Operations<SpectralBloomFilter> operations;
  operations.create_empty = [](const Design& design) {
    return CreateBloom<SpectralBloomFilter>(
        design, design.recipe.minimal_increase ? Method::kMinimalIncrease
                                               : Method::kMinimumSelection);
  };
  operations.insert = InsertKeys;
  operations.erase = EraseKey<SpectralBloomFilter>;
  operations.check_can_erase = [](const SpectralBloomFilter& filter) {
    if (FindParameter(filter.Describe(), "minimal_increase") == 1) {
      throw Error("keys cannot leave it; build it without --minimal-increase");
    }
  };
  operations.unite = &SpectralBloomFilter::UnionWith;
  operations.value_of = &SpectralBloomFilter::Count;
  return WithOperations(
      {"spectral-bloom", FilterType::kSpectralBloom,
       "estimates how often each key came",
       "--capacity --load --slots --hashes --minimal-increase",
       Repeats::kCounted},
      operations);
}

}  // namespace trommel::tools
