// The prefix extractor that cuts a key after its first delimiter.
#pragma once

#include <rocksdb/slice_transform.h>

#include <optional>
#include <string>
#include <string_view>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// The prefix keeps the delimiter. RocksDB needs the keys of one prefix to be
// neighbours, and those that start with "row:" are, whatever the other rows.
class DelimiterExtractor final : public rocksdb::SliceTransform {
 public:
  explicit DelimiterExtractor(char delimiter);

  // The delimiter in "trommel.delimiter:/" or "trommel.delimiter:0x2f".
  static std::optional<char> ParseId(std::string_view id);

  // Stored in each file, and compared to tell whether its prefixes are these.
  const char* Name() const override { return id_.c_str(); }

  bool InDomain(const rocksdb::Slice& key) const override;
  rocksdb::Slice Transform(const rocksdb::Slice& key) const override;
  bool SameResultWhenAppended(const rocksdb::Slice& prefix) const override {
    return InDomain(prefix);
  }

 private:
  size_t FindDelimiter(const rocksdb::Slice& key) const {
    return std::string_view(key.data(), key.size()).find(delimiter_);
  }

  char delimiter_;
  std::string id_;
};

}  // namespace trommel::plugin
