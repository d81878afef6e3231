// Every entry of a table, deletion markers and merge operands included.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/read/block_file.h"
#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

// An index lists data blocks, index partitions or filter partitions.
struct IndexEntry {
  // At or after every key of its block, and before those of the next.
  std::string separator;
  BlockHandle handle;
};

// Reads the separators of a table's indexes, which all have one form.
class IndexDecoder {
 public:
  IndexDecoder(const BlockFile& file, const KeyOrder& order);

  std::vector<IndexEntry> Decode(std::string_view block,
                                 bool has_first_keys = false) const;
  // Borrows the entry's separator.
  Position EndOf(const IndexEntry& entry) const {
    return has_user_keys_ ? order_.ParseUserKey(entry.separator)
                          : order_.ParseEntry(entry.separator);
  }

 private:
  const KeyOrder& order_;
  bool delta_encoded_;
  bool has_user_keys_;
};

// Entries are keys as KeyOrder::ParseEntry takes them. Every call may throw an
// Error, and checks the checksums of the blocks that it reads.
class EntryReader {
 public:
  using Visit = std::function<void(std::string_view entry)>;

  // Reads the whole index. Borrows both arguments.
  EntryReader(BlockFile& file, const KeyOrder& order);

  size_t block_count() const { return index_.size(); }

  // Streams the entries of the data blocks from `first` to before `end`.
  void ForEachIn(size_t first, size_t end, const Visit& visit);
  void ForEach(const Visit& visit) { ForEachIn(0, index_.size(), visit); }
  // Needs no decompression.
  void CheckChecksums();

  // The first entry at or after the newest version of `key`, or with no key,
  // the first of all.
  std::optional<std::string> First(std::optional<std::string_view> key);

 private:
  void CheckOrder(std::string_view key, std::string_view next_key) const;

  BlockFile& file_;
  const KeyOrder& order_;
  const IndexDecoder decoder_;
  std::vector<IndexEntry> index_;
};

}  // namespace trommel::tools::sst
