// The two blocks in which a table describes itself. Each function may throw a
// std::runtime_error.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/sst/footer.h"

namespace trommel::plugin {

inline constexpr char kPropertiesBlockName[] = "rocksdb.properties";

// The blocks other than data blocks, by name.
using Metaindex = std::map<std::string, BlockHandle>;

Metaindex DecodeMetaindex(std::string_view block);

// A property's name is given without the "rocksdb." that begins it.
class StoredProperties {
 public:
  StoredProperties() = default;
  // Checks the block's checksum. RocksDB never compresses this block.
  StoredProperties(const Footer& footer, BlockHandle handle,
                   std::string_view with_trailer);

  bool empty() const { return values_.empty(); }
  // Empty if the table lacks the property.
  std::string Text(const std::string& name) const;
  std::optional<uint64_t> Number(const std::string& name) const;

 private:
  std::map<std::string, std::string> values_;
};

}  // namespace trommel::plugin
