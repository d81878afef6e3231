#include "tools/sst/analyse/forecast.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "tools/sst/analyse/cache_model.h"

namespace trommel::tools::sst {
namespace {

// Beside a block's bytes, the cache charges for its own handle (88 bytes), for
// the block's trailer and padding (13), and for its parsed form.
constexpr double kFilterCharge = 88 + 13 + 32;
constexpr double kBlockCharge = 88 + 13 + 104;

// The blocks of all column families that share one block cache.
class CacheLoad {
 public:
  // Borrows the forecast.
  void Add(const Layout& layout, Forecast& forecast) {
    cache_ = *layout.family->cache;
    keys_ += layout.family->Traffic();
    forecasts_.push_back(&forecast);
    for (const FileGroup& files : layout.groups) AddFiles(layout, files);
    first_visit_ += 2 * (layout.groups.back().run + 1);
  }

  void Predict() {
    if (!cache_.is_given && !holds_meta_blocks_) return;
    for (EntryGroup& group : groups_) group.traffic /= std::max(1.0, keys_);
    const CacheShape shape = {
        uint64_t{1} << cache_.shard_bits,
        std::max(1.0, static_cast<double>(cache_.ShardBytes())), cache_.kind,
        cache_.high_priority_ratio};
    const std::vector<double> rates = MissRates(groups_, shape);
    for (Forecast* forecast : forecasts_) forecast->misses.emplace();
    for (size_t i = 0; i < groups_.size(); ++i) {
      const auto [forecast, role] = owners_[i];
      const EntryGroup& group = groups_[i];
      (*forecast->misses).*role += group.requests * rates[i];
      if (role != &CacheMisses::filter || group.pinned) continue;
      forecast->filter_exceeds_shard |= group.charge > shape.shard_capacity;
      forecast->depends_on_hashes |=
          shape.IsCrowdedBy(group.charge) && rates[i] > 0 && rates[i] < 1;
    }
  }

 private:
  using Role = double CacheMisses::*;

  // A lookup asks the filter, and if it passes, the index and the data.
  void AddFiles(const Layout& layout, const FileGroup& files) {
    const auto add = [&](Role role, double count, double bytes, double requests,
                         Residence residence, int step) {
      if (count == 0 || bytes == 0 || residence == Residence::kOutsideCache) {
        return;
      }
      const bool is_meta = role != &CacheMisses::data;
      holds_meta_blocks_ |= is_meta;
      groups_.push_back(
          {count,
           bytes / count +
               (role == &CacheMisses::filter ? kFilterCharge : kBlockCharge),
           layout.family->Traffic(), requests,
           is_meta && layout.options.high_priority,
           residence == Residence::kPinned,
           first_visit_ + 2 * files.run +
               (role == &CacheMisses::filter ? 0 : 1),
           step});
      owners_.emplace_back(forecasts_.back(), role);
    };
    const auto add_meta = [&](Role role, const MetaBlocks& meta,
                              double requests) {
      const auto residence = [&](BlockForm form) {
        return files.example->ResidenceUnder(layout.options, form);
      };
      // Opening a file also asks for its index.
      const double on_top = std::max(requests, files.reopens);
      if (meta.is_partitioned) {
        add(role, files.files, meta.top_level_bytes, on_top,
            residence(BlockForm::kTopLevel), 0);
      }
      for (const auto& [size, alike] : meta.blocks.classes()) {
        add(role, alike.count, alike.bytes,
            (meta.is_partitioned ? requests : on_top) * alike.bytes /
                meta.blocks.bytes(),
            residence(meta.is_partitioned ? BlockForm::kPartition
                                          : BlockForm::kWhole),
            1);
      }
    };
    const double passing = files.lookups * files.fp_rate;
    add_meta(&CacheMisses::filter, files.filter, files.lookups);
    add_meta(&CacheMisses::index, files.index, passing);
    add(&CacheMisses::data, files.data_blocks, files.data_bytes, passing,
        Residence::kEvictable, 2);
  }

  BlockCache cache_;
  double keys_ = 0;
  size_t first_visit_ = 0;
  bool holds_meta_blocks_ = false;
  std::vector<Forecast*> forecasts_;
  std::vector<EntryGroup> groups_;
  // In step with the groups.
  std::vector<std::pair<Forecast*, Role>> owners_;
};

// RocksDB's own policies can lose keys in partitions that hold only prefixes.
bool MightPartition(const Outlook& outlook) {
  const FamilyOptions& options = outlook.layout.options;
  return outlook.today.Thrashes() && options.CanBePartitioned() &&
         (options.whole_key_filtering ||
          options.policy() == FamilyOptions::Policy::kTrommel);
}

}  // namespace

std::optional<double> Forecast::AllReads() const {
  if (!wasted_reads || (!misses && reopen_reads == 0)) return std::nullopt;
  return reopen_reads + (misses ? misses->filter + misses->index + misses->data
                                : *wasted_reads);
}

double ReopenReads(const Layout& layout) {
  double reads = 0;
  for (const FileGroup& files : layout.groups) {
    // The metaindex and the properties, and what the block cache does not keep.
    double blocks = 2;
    if (!layout.options.cache_index_and_filter_blocks) {
      blocks += files.filter.AllBytes() > 0 ? 2 : 1;
    }
    reads += files.reopens * blocks;
  }
  return reads;
}

std::vector<Forecast> ForecastAll(const std::vector<Layout>& layouts) {
  std::vector<Forecast> forecasts(layouts.size());
  std::map<std::string, CacheLoad> caches;
  for (size_t i = 0; i < layouts.size(); ++i) {
    const Layout& layout = layouts[i];
    Forecast& forecast = forecasts[i];
    forecast.filter_bytes = std::llround(layout.FilterBytes());
    forecast.entries = layout.Entries();
    forecast.wasted_reads = layout.has_new_filters
                                ? layout.WastedReads()
                                : layout.family->wasted_reads;
    forecast.reopen_reads = ReopenReads(layout);
    if (layout.family->cache && !layout.groups.empty()) {
      caches[layout.family->cache->id].Add(layout, forecast);
    }
  }
  for (auto& cache : caches) cache.second.Predict();
  return forecasts;
}

std::vector<Outlook> OutlooksFor(
    const std::vector<const FamilyReport*>& families) {
  std::vector<Layout> layouts;
  layouts.reserve(families.size());
  for (const FamilyReport* family : families) layouts.emplace_back(*family);
  std::vector<Outlook> outlooks;
  for (const Forecast& today : ForecastAll(layouts)) {
    Layout& layout = layouts[outlooks.size()];
    outlooks.push_back({layout, today, std::nullopt});
    if (MightPartition(outlooks.back())) layout = layout.Partitioned();
  }
  if (std::none_of(outlooks.begin(), outlooks.end(), MightPartition)) {
    return outlooks;
  }
  const std::vector<Forecast> cut = ForecastAll(layouts);
  for (size_t i = 0; i < outlooks.size(); ++i) {
    if (MightPartition(outlooks[i]) &&
        2 * cut[i].misses.value_or(CacheMisses()).filter <
            outlooks[i].today.misses.value_or(CacheMisses()).filter) {
      outlooks[i].partitioned = cut[i];
    }
  }
  return outlooks;
}

}  // namespace trommel::tools::sst
