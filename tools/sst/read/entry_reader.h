// Every entry of a table, deletion markers and merge operands included. All in
// the offline tool that differs between RocksDB versions is behind this header.
#pragma once

#include <rocksdb/options.h>
#include <rocksdb/sst_file_reader.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/rocksdb_version.h"
#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

// Entries are keys as KeyOrder::ParseEntry takes them.
class EntryReader {
 public:
  using Visit = std::function<void(std::string_view entry)>;

  // Supplies the comparator of `options`.
  EntryReader(const KeyOrder& order, rocksdb::Options options);
  ~EntryReader();

  rocksdb::SstFileReader& table() { return table_; }

  // Streams in order, and checks the checksums of the blocks that it reads.
  rocksdb::Status ForEach(const Visit& visit);

  // The first entry at or after the newest version of `key`, or with no key,
  // the first of all.
  rocksdb::Status First(std::optional<std::string_view> key,
                        std::optional<std::string>& entry);

 private:
  class Comparator;

  size_t timestamp_bytes_;
  std::unique_ptr<Comparator> comparator_;
  rocksdb::SstFileReader table_;
  std::unique_ptr<rocksdb::Iterator> seeker_;
};

}  // namespace trommel::tools::sst
