// One SST file, opened for reading with its filter in memory.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/read/filter_block.h"
#include "tools/sst/read/layout.h"
#include "tools/sst/read/table_facts.h"

namespace trommel::tools::sst {

class EntryReader;

// Every call may throw an Error, which does not name the file.
class TableFile {
 public:
  enum class Access {
    // Nothing is read ahead into the data blocks.
    kMetadata,
    kEntries,
  };

  TableFile(const std::string& path, Access access);
  ~TableFile();

  const TableFacts& facts() const { return facts_; }
  const Layout& layout() const { return layout_; }

  // The filter or its partitions, in order. Empty if it is foreign or absent.
  const std::vector<FilterBlock>& filters() const { return filters_; }

  // Which of filters() RocksDB consults for a read from `position`.
  size_t FilterFor(const Position& position) const;
  // Whether every read of `key` consults `filter` or an earlier one.
  bool EndsBeyond(size_t filter, std::string_view key) const {
    return filter >= partition_ends_.size() ||
           facts_.order.Compare(key, partition_ends_[filter].key) < 0;
  }

  // Both check the checksum of every block.
  void VerifyChecksums();
  void ForEachEntry(const std::function<void(std::string_view entry)>& visit);

  // The first entry at or after `key`, or with no key, the first of all.
  std::optional<std::string> FirstEntry(std::optional<std::string_view> key);

 private:
  Layout layout_;
  TableFacts facts_;
  std::unique_ptr<EntryReader> reader_;
  std::vector<FilterBlock> filters_;
  std::vector<PartitionEntry> partition_index_;
  // Views into the above. The last partition has no end.
  std::vector<Position> partition_ends_;
};

}  // namespace trommel::tools::sst
