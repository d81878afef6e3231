#include "tools/sst/analyse/policies.h"

#include <algorithm>
#include <map>
#include <string>

#include "plugin/budget/price.h"

namespace trommel::tools::sst {
namespace {

// The files that can have filters, in a family that gets this share of the
// lookups. All of those miss.
void AddDemands(const Layout& layout, double share,
                std::vector<plugin::FileDemand>& demands) {
  for (const FileGroup& files : layout.groups) {
    if (!layout.CanFilter(files)) continue;
    plugin::FileDemand& added = demands.emplace_back();
    added.demand = {files.entries, share * files.lookups};
    added.lookups = added.demand.misses;
    added.index_bytes = files.index.AllBytes();
    added.data_bytes = files.data_bytes;
  }
}

Layout AtPrice(const Layout& layout, const plugin::Price& price, double share) {
  return layout.WithBits([&](const FileGroup& files) {
    return price.BitsPerKey({files.entries, share * files.lookups});
  });
}

// Null unless the family keeps its filters in a block cache of known size.
const BlockCache* CacheOfFilters(const Layout& layout) {
  const auto& cache = layout.family->cache;
  const bool is_cached = layout.options.Partitions() ||
                         layout.options.cache_index_and_filter_blocks;
  return cache && is_cached ? &*cache : nullptr;
}

}  // namespace

Layout UnderBudget(const Layout& today, double bits_per_key) {
  std::vector<plugin::FileDemand> demands;
  AddDemands(today, 1, demands);
  return AtPrice(today, plugin::PriceForAverage(demands, bits_per_key), 1);
}

std::vector<Layout> UnderFit(std::vector<Layout> today) {
  // The policy sees only the lookups that meet a filter.
  double keys = 0;
  for (const Layout& layout : today) {
    if (layout.CanHaveFilters()) keys += layout.family->Traffic();
  }
  const auto share_of = [&](const Layout& layout) {
    return layout.family->Traffic() / std::max(1.0, keys);
  };
  std::vector<plugin::FileDemand> all;
  std::map<std::string, std::vector<plugin::FileDemand>> by_cache;
  for (Layout& layout : today) {
    // As trommel::Configure does.
    if (layout.options.cache_index_and_filter_blocks &&
        layout.options.CanBePartitioned()) {
      layout = layout.Partitioned();
    }
    AddDemands(layout, share_of(layout), all);
    if (const BlockCache* cache = CacheOfFilters(layout)) {
      AddDemands(layout, share_of(layout), by_cache[cache->id]);
    }
  }
  const plugin::Price rate = plugin::PriceForRate(all);
  std::map<std::string, plugin::Price> cache_prices;
  for (Layout& layout : today) {
    plugin::Price price = rate;
    if (const BlockCache* cache = CacheOfFilters(layout)) {
      if (cache_prices.count(cache->id) == 0) {
        cache_prices[cache->id] =
            plugin::FitCache(rate, by_cache[cache->id], cache->bytes);
      }
      price = cache_prices[cache->id];
    }
    layout = AtPrice(layout, price, share_of(layout));
  }
  return today;
}

}  // namespace trommel::tools::sst
