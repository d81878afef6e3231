#include "tools/sst/analyse/layout.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>

#include "core/base/hash.h"
#include "core/block/block.h"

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

void AddFile(const FileReport& file, uint64_t block_size, FileGroup& group) {
  const TableFacts& facts = file.facts;
  group.example = &file;
  group.entries += file.future_entries;
  group.data_blocks += facts.data_blocks;
  // A block ends when it is nearly full, and holds at least one entry.
  const uint64_t entry_bytes = facts.raw_bytes / facts.keys;
  group.data_bytes += std::min(
      facts.raw_bytes, facts.data_blocks * std::max(block_size, entry_bytes));
  const uint64_t top_level_bytes =
      std::min(facts.top_level_index_bytes, facts.index_bytes);
  group.index.bytes += facts.index_bytes - top_level_bytes;
  group.index.partitions += facts.index_partitions;
  group.index.top_level_bytes += top_level_bytes;
  if (file.usage == Usage::kUsed) {
    group.filter.bytes += facts.filter_bytes - file.partition_index_bytes;
    group.filter.partitions += facts.partitions;
    group.filter.top_level_bytes += file.partition_index_bytes;
    group.fp_rate +=
        (file.BestRate().value_or(0) - group.fp_rate) / (group.files + 1);
  }
  ++group.files;
}

// Cuts the group's index and filter as RocksDB would.
void CutIntoPartitions(const FamilyOptions& options, FileGroup& group) {
  // RocksDB fills a partition to 90% and goes on to the end of the data block.
  // Each file's last one is half full.
  const auto by_size = [&](const MetaBlocks& blocks) {
    const double full = 0.9 * options.metadata_block_size +
                        blocks.bytes / std::max(1.0, group.data_blocks) / 2;
    return std::max(group.files, group.files / 2 + blocks.bytes / full);
  };
  double of_index = by_size(group.index);
  double of_filter = by_size(group.filter);
  // Unless they are decoupled, both end wherever either would.
  if (!options.decouple_partitioned_filters) {
    of_index = of_filter = std::min(std::max(of_index, of_filter),
                                    std::max(group.files, group.data_blocks));
  }
  // An entry of the top level is like one of the index.
  const double entry_bytes =
      group.index.bytes / std::max(1.0, group.data_blocks);
  group.index = {group.index.bytes, of_index, of_index * entry_bytes};
  if (group.filter.bytes == 0) return;
  group.filter = {group.filter.bytes, of_filter, of_filter * entry_bytes};
}

}  // namespace

Layout::Layout(const FamilyReport& report)
    : family(&report), options(report.options.value_or(FamilyOptions())) {
  std::vector<RunReport> runs = report.runs;
  if (runs.empty()) {
    runs.emplace_back().files.resize(report.files.size());
    std::iota(runs[0].files.begin(), runs[0].files.end(), 0);
  }
  for (size_t run = 0; run < runs.size(); ++run) {
    double keys = 0;
    for (const size_t i : runs[run].files) keys += report.files[i].facts.keys;
    std::map<std::tuple<long, bool, bool, bool>, FileGroup> alike;
    for (const size_t i : runs[run].files) {
      const FileReport& file = report.files[i];
      const TableFacts& facts = file.facts;
      if (facts.keys == 0) continue;
      FileGroup& group =
          alike[{std::lround(std::log2(facts.keys)), file.usage == Usage::kUsed,
                 facts.partitions > 0, facts.index_partitions > 0}];
      AddFile(file, options.block_size, group);
      group.run = run;
      group.lookups += runs[run].lookups * facts.keys / keys;
      group.reopens += runs[run].reopens * facts.keys / keys;
    }
    for (const auto& kind : alike) groups.push_back(kind.second);
  }
}

bool Layout::CanFilter(const FileGroup& group) const {
  return !options.optimize_filters_for_hits || group.run != groups.back().run;
}

double Layout::Entries() const {
  if (!has_new_filters) return family->totals.figures.entries;
  double entries = 0;
  for (const FileGroup& group : groups) entries += group.entries;
  return entries;
}

double Layout::FilterBytes() const {
  if (!has_new_filters) return family->totals.figures.filter_bytes;
  double bytes = 0;
  for (const FileGroup& group : groups) bytes += group.filter.AllBytes();
  return bytes;
}

double Layout::WastedReads() const {
  double reads = 0;
  for (const FileGroup& group : groups) reads += group.lookups * group.fp_rate;
  return reads;
}

Layout Layout::WithBits(
    const std::function<double(const FileGroup&)>& bits_per_key) const {
  Layout built = *this;
  built.has_new_filters = true;
  for (FileGroup& group : built.groups) {
    const double bits = CanFilter(group) ? bits_per_key(group) : 0;
    group.filter = {group.entries * bits / 8};
    group.fp_rate = 1;
    if (options.Partitions()) CutIntoPartitions(options, group);
    if (group.filter.bytes == 0) continue;
    const auto each = static_cast<size_t>(std::ceil(
        group.entries / std::max(group.files, group.filter.partitions)));
    const size_t asked = block::BytesFor(each, bits);
    group.filter.bytes = BuiltBytes(each, asked) * group.entries / each;
    group.fp_rate = block::FpRate(block::BestKind(each, asked), each, asked);
  }
  return built;
}

Layout Layout::Partitioned() const {
  Layout cut = *this;
  cut.options.partition_filters = cut.options.two_level_index = true;
  for (FileGroup& group : cut.groups) CutIntoPartitions(cut.options, group);
  return cut;
}

}  // namespace trommel::tools::sst
