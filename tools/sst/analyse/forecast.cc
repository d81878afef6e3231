#include "tools/sst/analyse/forecast.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "core/base/hash.h"
#include "core/block/block.h"
#include "plugin/budget/price.h"

namespace trommel::tools::sst {
namespace {

// The size that a filter of `bytes` really gets. No kind can go below some tens
// of bytes, so a small filter is built to find out.
size_t BuiltBytes(size_t entries, size_t bytes) {
  constexpr size_t kAlwaysPossibleBytes = 160;
  if (bytes >= kAlwaysPossibleBytes) return bytes;
  // The policy adds a note of about this size to each filter.
  const std::string note(8, '\0');
  entries = std::min(entries, 8 * kAlwaysPossibleBytes);
  block::HashList hashes;
  for (size_t i = 0; i < entries; ++i) hashes.Add(Mix(i));
  return block::Build(block::BestKind(entries, bytes), std::move(hashes), bytes,
                      note)
      .size;
}

}  // namespace

std::optional<double> Forecast::AllReads() const {
  if (!wasted_reads || !misses) return std::nullopt;
  return *wasted_reads + misses->filter + misses->index;
}

Forecaster::Forecaster(const FamilyReport& family,
                       std::optional<double> cache_bytes)
    : family_(family),
      options_(family.options.value_or(FamilyOptions())),
      cache_bytes_(cache_bytes),
      filtered_runs_(family.runs.size() -
                     (options_.optimize_filters_for_hits ? 1 : 0)) {}

double Forecaster::UnavoidableReads() const {
  return options_.optimize_filters_for_hits ? family_.runs.back().lookups : 0;
}

bool Forecaster::CacheCanEvictFilters() const {
  return std::any_of(
      family_.runs.begin(), family_.runs.begin() + filtered_runs_,
      [&](const RunReport& run) {
        return ResidenceIn(run, options_.Partitions()) == Residence::kEvictable;
      });
}

Forecast Forecaster::Today() const {
  std::vector<RunFilters> all;
  for (const RunReport& run : family_.runs) {
    RunFilters& filters = all.emplace_back();
    if (run.lookups > 0) {
      filters.fp_rate = run.wasted_reads.value_or(0) / run.lookups;
    }
    for (const size_t i : run.files) {
      const FileReport& file = family_.files[i];
      if (file.usage != Usage::kUsed) continue;
      filters.blocks += std::max<uint64_t>(file.facts.partitions, 1);
      filters.bytes += file.facts.filter_bytes - file.partition_index_bytes;
      filters.partition_index_bytes += file.partition_index_bytes;
      filters.partitioned |= file.facts.partitions > 0;
    }
  }
  Forecast forecast = SumUp(all);
  // Unused filters take space too.
  forecast.filter_bytes = family_.totals.figures.filter_bytes;
  forecast.bits_per_key = family_.totals.figures.BitsPerKey();
  forecast.wasted_reads = family_.wasted_reads;
  return forecast;
}

Forecast Forecaster::WithBudget(double bits_per_key) const {
  std::vector<plugin::FileDemand> demands;
  for (size_t i = 0; i < filtered_runs_; ++i) {
    const RunReport& run = family_.runs[i];
    demands.push_back({{Sum(run, &TableFacts::entries), run.lookups}});
  }
  const plugin::Price price = plugin::PriceForAverage(demands, bits_per_key);
  std::vector<double> bits;
  bits.reserve(demands.size());
  for (const auto& run : demands) bits.push_back(price.BitsPerKey(run.demand));
  std::vector<RunFilters> all(family_.runs.size());
  for (size_t i = 0; i < filtered_runs_; ++i) {
    if (bits[i] > 0) all[i] = Build(family_.runs[i], bits[i]);
  }
  return SumUp(all);
}

// Takes the run's filters to be of one size.
Forecaster::RunFilters Forecaster::Build(const RunReport& run,
                                         double bits_per_key) const {
  const double entries = Sum(run, &TableFacts::entries);
  RunFilters filters;
  filters.blocks = run.files.size();
  filters.partitioned = options_.Partitions();
  if (filters.partitioned) {
    filters.blocks = CountPartitions(run, entries * bits_per_key / 8);
    double index_bytes = 0;
    for (const size_t i : run.files) {
      index_bytes += family_.files[i].partition_index_bytes;
    }
    filters.partition_index_bytes =
        index_bytes * filters.blocks /
        std::max(1.0, Sum(run, &TableFacts::partitions));
  }
  const auto each = static_cast<size_t>(std::ceil(entries / filters.blocks));
  const size_t asked = block::BytesFor(each, bits_per_key);
  const size_t bytes = BuiltBytes(each, asked);
  filters.bytes = bytes * entries / each;
  filters.fp_rate = block::FpRate(block::BestKind(each, asked), each, asked);
  return filters;
}

double Forecaster::CountPartitions(const RunReport& run,
                                   double filter_bytes) const {
  // RocksDB fills a partition to 90%, and each file's last one is half full.
  const auto by_size = [&](double bytes) {
    const double files = run.files.size();
    return std::max(files,
                    bytes / (0.9 * options_.metadata_block_size) + files / 2);
  };
  // It may also end one wherever a partition of the index ends. If that is what
  // happens today, smaller filters have no fewer partitions.
  const double today = Sum(run, &TableFacts::partitions);
  const bool index_decides =
      today > 1.25 * by_size(Sum(run, &TableFacts::filter_bytes));
  return std::max(by_size(filter_bytes), index_decides ? today : 0);
}

Forecast Forecaster::SumUp(const std::vector<RunFilters>& filters) const {
  double bytes = 0;
  double reads = 0;
  std::vector<BlockGroup> groups;
  for (size_t i = 0; i < filters.size(); ++i) {
    bytes += filters[i].bytes + filters[i].partition_index_bytes;
    reads += family_.runs[i].lookups * filters[i].fp_rate;
    if (cache_bytes_) AddBlocks(family_.runs[i], filters[i], groups);
  }
  Forecast forecast;
  forecast.filter_bytes = std::llround(bytes);
  forecast.bits_per_key = 8 * bytes / family_.totals.figures.entries;
  forecast.wasted_reads = reads;
  if (cache_bytes_) forecast.misses = PredictMisses(groups, *cache_bytes_);
  return forecast;
}

// A lookup asks the filter, and after a false positive, the index and the data.
void Forecaster::AddBlocks(const RunReport& run, const RunFilters& filters,
                           std::vector<BlockGroup>& groups) const {
  using Role = BlockGroup::Role;
  const auto add = [&](BlockGroup group, bool partitioned) {
    const Residence residence = ResidenceIn(run, partitioned);
    group.pinned = residence == Residence::kPinned;
    if (group.blocks > 0 && residence != Residence::kOutsideCache) {
      groups.push_back(group);
    }
  };
  const double files = run.files.size();
  const double passing = run.lookups * filters.fp_rate;
  const double index_partitions = Sum(run, &TableFacts::index_partitions);
  add({Role::kFilter, filters.blocks, filters.bytes, run.lookups},
      filters.partitioned);
  if (filters.partitioned) {
    add({Role::kFilter, files, filters.partition_index_bytes, run.lookups},
        false);
  }
  add({Role::kIndex, std::max(files, index_partitions),
       Sum(run, &TableFacts::index_bytes), passing},
      index_partitions > 0);
  // A data block holds at least one entry, however large.
  const double data_blocks = Sum(run, &TableFacts::data_blocks);
  const double entry_bytes = Sum(run, &TableFacts::raw_bytes) /
                             std::max(1.0, Sum(run, &TableFacts::keys));
  groups.push_back(
      {Role::kData, data_blocks,
       data_blocks * std::max<double>(options_.block_size, entry_bytes),
       passing});
}

Residence Forecaster::ResidenceIn(const RunReport& run,
                                  bool partitioned) const {
  return family_.files[run.files.front()].ResidenceUnder(options_, partitioned);
}

double Forecaster::Sum(const RunReport& run, uint64_t TableFacts::*fact) const {
  double sum = 0;
  for (const size_t i : run.files) sum += family_.files[i].facts.*fact;
  return sum;
}

}  // namespace trommel::tools::sst
