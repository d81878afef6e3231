#include "tools/sst/read/table_file.h"

#include <algorithm>
#include <utility>

namespace trommel::tools::sst {
namespace {

struct StoredFilter {
  // The policy's CompatibilityName.
  std::string name;
  BlockHandle handle;
  bool partitioned = false;
};

std::optional<StoredFilter> FindFilter(const BlockFile& file) {
  for (const auto& [name, handle] : file.meta_blocks()) {
    const size_t dot = name.find('.');
    const std::string form = name.substr(0, dot);
    if (form == "fullfilter" || form == "partitionedfilter") {
      return {{name.substr(dot + 1), handle, form == "partitionedfilter"}};
    }
    // LevelDB's form: one small filter for each range of data blocks.
    if (form == "filter") return {{name, handle}};
  }
  return std::nullopt;
}

// RocksDB 7.0.0 to 7.0.2 used all but the first.
bool IsBuiltinName(std::string_view name) {
  return name == kBuiltinStoredName || name == "bloomfilter" ||
         name == "ribbonfilter" ||
         name == "rocksdb.internal.LegacyBloomFilter" ||
         name == "rocksdb.internal.FastLocalBloomFilter" ||
         name == "rocksdb.internal.Standard128RibbonFilter";
}

TableFacts FactsFrom(const BlockFile& file, std::string comparator,
                     const DeclaredComparators& declared) {
  const auto number = [&](const std::string& name) {
    return file.properties().Number(name).value_or(0);
  };
  const auto text = [&](const std::string& name) {
    return file.properties().Text(name);
  };

  TableFacts facts;
  facts.keys = number("num.entries") - number("num.range-deletions");
  facts.entries = number("num.filter_entries");
  facts.filter_bytes = number("filter.size");
  facts.whole_keys = text("block.based.table.whole.key.filtering") != "0";
  if (std::string name = text("prefix.extractor.name"); name != "nullptr") {
    facts.prefix_extractor = std::move(name);
  }
  facts.policy_name = text("filter.policy");
  facts.family = text("column.family.name");
  facts.from_9_7_or_later = !text("key.largest.seqno").empty();
  facts.file_bytes = file.file_bytes();
  facts.data_blocks = number("num.data.blocks");
  facts.raw_bytes = number("raw.key.size") + number("raw.value.size");
  facts.index_partitions = number("index.partitions");
  facts.index_bytes = number("index.size");
  facts.top_level_index_bytes = number("top-level.index.size");

  if (!text("comparator").empty()) comparator = text("comparator");
  const size_t timestamp_bytes =
      file.properties().Number("user.defined.timestamps.persisted") == 0U
          ? 0
          : std::max(KeyOrder::BuiltinTimestampBytes(comparator),
                     text("timestamp_min").size());
  facts.order = {std::move(comparator), timestamp_bytes, declared};
  return facts;
}

}  // namespace

TableFile::TableFile(FileDescriptor file, const std::string& comparator,
                     const DeclaredComparators& declared)
    : blocks_(std::move(file)),
      facts_(FactsFrom(blocks_, comparator, declared)) {
  if (blocks_.properties().empty()) {
    // LevelDB does not record how many keys a table has.
    entries().ForEach([&](std::string_view) { ++facts_.keys; });
  } else if (facts_.order.declared()) {
    // Reading the index and one block puts the declaration to a first test.
    entries().First(std::nullopt);
  }
  if (facts_.entries == 0) facts_.entries = facts_.keys;
  ReadFilter();
}

void TableFile::ReadFilter() {
  const std::optional<StoredFilter> stored = FindFilter(blocks_);
  if (!stored || stored->handle.size == 0) return;
  if (facts_.filter_bytes == 0) facts_.filter_bytes = stored->handle.size;

  const IndexDecoder decoder(blocks_, facts_.order);
  partition_index_ = {{"", stored->handle}};
  if (stored->partitioned) {
    partition_index_ = decoder.Decode(blocks_.ReadBlock(stored->handle));
    facts_.partitions = partition_index_.size();
  }
  const bool is_builtin = IsBuiltinName(stored->name);
  facts_.stored_name = stored->name;
  if (!is_builtin) facts_.foreign_name = stored->name;
  for (const IndexEntry& entry : partition_index_) {
    const std::string_view bytes =
        blocks_.ReadStored(entry.handle, stored->partitioned);
    if (!is_builtin) {
      foreign_filters_.emplace_back(std::string(bytes));
      continue;
    }
    filters_.emplace_back(std::string(bytes));
    if (&entry != &partition_index_.back()) {
      partition_ends_.push_back(decoder.EndOf(entry));
    }
  }
}

size_t TableFile::FilterFor(const Position& position) const {
  return std::partition_point(partition_ends_.begin(), partition_ends_.end(),
                              [&](const Position& end) {
                                return facts_.order.Compare(end, position) < 0;
                              }) -
         partition_ends_.begin();
}

EntryReader& TableFile::entries() {
  return entries_ ? *entries_ : entries_.emplace(blocks_, facts_.order);
}

}  // namespace trommel::tools::sst
