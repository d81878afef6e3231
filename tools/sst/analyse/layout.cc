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
  const double index_blocks = std::max<uint64_t>(1, facts.index_partitions);
  group.index.blocks.Add(index_blocks,
                         (facts.index_bytes - top_level_bytes) / index_blocks);
  group.index.is_partitioned = facts.index_partitions > 0;
  group.index.top_level_bytes += top_level_bytes;
  if (file.usage == Usage::kUsed) {
    group.filter.blocks.Add(file.blocks);
    group.filter.is_partitioned = facts.partitions > 0;
    group.filter.top_level_bytes +=
        std::max(0.0, facts.filter_bytes - file.blocks.bytes());
    group.fp_rate +=
        (file.BestRate().value_or(0) - group.fp_rate) / (group.files + 1);
  }
  ++group.files;
}

// So many blocks, of which each covers this share of a group's keys.
struct Pieces {
  double count;
  double share;
};

// Where RocksDB would cut the group's filters or indexes, of `own_bytes`, if
// its filters had `filter_bytes`.
std::vector<Pieces> Cut(const FamilyOptions& options, const FileGroup& group,
                        double own_bytes, double filter_bytes) {
  if (!options.Partitions()) return {{group.files, 1 / group.files}};
  const double data_blocks = std::max(group.files, group.data_blocks);
  // In data blocks. A partition is filled to 90%, and goes on to the end of the
  // data block.
  const auto span_of = [&](double bytes) {
    return 0.9 * options.metadata_block_size * data_blocks /
               std::max(1.0, bytes) +
           0.5;
  };
  double span = span_of(own_bytes);
  bool cuts_twice = false;
  if (!options.decouple_partitioned_filters) {
    // Both end wherever either would. From 9.6, a full filter partition asks
    // for its cut once too often, so the next has a single data block.
    const double index_bytes = group.index.blocks.bytes();
    span = std::max(1.0, span_of(std::max(index_bytes, filter_bytes)));
    cuts_twice = filter_bytes > index_bytes && !options.WrittenBefore({9, 6});
  }
  // Each file's last partition is half full.
  const double full =
      std::max(group.files,
               group.files / 2 + data_blocks / (span + (cuts_twice ? 1 : 0)));
  const double single = cuts_twice ? full - group.files : 0;
  return {{full, (1 - single / data_blocks) / full}, {single, 1 / data_blocks}};
}

// `bytes_for` gives the size of one such block.
MetaBlocks Rebuilt(const FamilyOptions& options, const FileGroup& group,
                   const std::vector<Pieces>& cut,
                   const std::function<double(const Pieces&)>& bytes_for) {
  MetaBlocks built;
  built.is_partitioned = options.Partitions();
  for (const Pieces& pieces : cut) {
    if (pieces.count > 0) built.blocks.Add(pieces.count, bytes_for(pieces));
    // An entry of the top level is like one of the index.
    if (built.is_partitioned) {
      built.top_level_bytes += pieces.count * group.index.blocks.bytes() /
                               std::max(1.0, group.data_blocks);
    }
  }
  return built;
}

// The same bytes, in the partitions that go with filters of `filter_bytes`.
MetaBlocks Recut(const FamilyOptions& options, const FileGroup& group,
                 const MetaBlocks& old, double filter_bytes) {
  const double bytes = old.blocks.bytes();
  if (bytes == 0) return {};
  return Rebuilt(options, group, Cut(options, group, bytes, filter_bytes),
                 [&](const Pieces& pieces) { return pieces.share * bytes; });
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
    const double bytes = group.entries * bits / 8;
    if (options.Partitions()) {
      group.index = Recut(options, group, group.index, bytes);
    }
    group.filter = {};
    group.fp_rate = bytes == 0 ? 1 : 0;
    if (bytes == 0) continue;
    const auto build = [&](const Pieces& pieces) {
      const double entries = group.entries * pieces.share;
      const auto each = static_cast<size_t>(std::ceil(entries));
      const size_t asked = block::BytesFor(each, bits);
      group.fp_rate += pieces.count * pieces.share *
                       block::FpRate(block::BestKind(each, asked), each, asked);
      return BuiltBytes(each, asked) * entries / each;
    };
    group.filter =
        Rebuilt(options, group, Cut(options, group, bytes, bytes), build);
  }
  return built;
}

Layout Layout::Partitioned() const {
  Layout cut = *this;
  cut.options.partition_filters = cut.options.two_level_index = true;
  for (FileGroup& group : cut.groups) {
    const double bytes = group.filter.blocks.bytes();
    group.index = Recut(cut.options, group, group.index, bytes);
    group.filter = Recut(cut.options, group, group.filter, bytes);
  }
  return cut;
}

}  // namespace trommel::tools::sst
