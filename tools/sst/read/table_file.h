// One SST file, opened for reading with its filter in memory.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/read/block_file.h"
#include "tools/sst/read/entry_reader.h"
#include "tools/sst/read/filter_block.h"
#include "tools/sst/read/table_facts.h"

namespace trommel::tools::sst {

// Every call may throw a std::runtime_error, which does not name the file.
class TableFile {
 public:
  // `comparator` is for a file that names none, as LevelDB's do not.
  explicit TableFile(FileDescriptor file,
                     const std::string& comparator = kBytewiseComparator,
                     const DeclaredComparators& declared = {});
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;

  const TableFacts& facts() const { return facts_; }
  const BlockFile& blocks() const { return blocks_; }

  // The filter or its partitions, in order. Empty if it is foreign or absent.
  const std::vector<FilterBlock>& filters() const { return filters_; }
  // Those under a foreign name. Their policy may change keys before it adds
  // them, so their answers for a key mean nothing.
  const std::vector<FilterBlock>& foreign_filters() const {
    return foreign_filters_;
  }
  // Where each partition but the last one ends.
  const std::vector<Position>& partition_ends() const {
    return partition_ends_;
  }

  // Which of filters() RocksDB consults for a read from `position`.
  size_t FilterFor(const Position& position) const;
  // Whether every read of `key` consults `filter` or an earlier one.
  bool EndsBeyond(size_t filter, std::string_view key) const {
    return filter >= partition_ends_.size() ||
           facts_.order.Compare(key, partition_ends_[filter].key) < 0;
  }

  // Reads the index on the first call.
  EntryReader& entries();
  // Checks the checksums of the blocks that entries() does not read.
  void CheckMetaBlocks() { blocks_.CheckMetaBlocks(); }

 private:
  void ReadFilter();

  BlockFile blocks_;
  TableFacts facts_;
  std::optional<EntryReader> entries_;
  std::vector<FilterBlock> filters_;
  std::vector<FilterBlock> foreign_filters_;
  std::vector<IndexEntry> partition_index_;
  // Views into the above.
  std::vector<Position> partition_ends_;
};

}  // namespace trommel::tools::sst
