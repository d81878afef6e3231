#include "plugin/budget/table_properties.h"

#include <map>
#include <memory>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/varint.h"

namespace trommel::plugin {
namespace {

// [checksum type] [40 bytes that locate the metaindex] [version: 4] [magic: 8]
constexpr uint64_t kFooterBytes = 53;
constexpr uint64_t kBlockBasedMagic = 0x88e241b785f4cff7;
constexpr uint64_t kBlockTrailerBytes = 5;
// Far more than any metaindex or properties block needs.
constexpr uint64_t kMostBlockBytes = 16 << 20;

struct Extent {
  uint64_t offset;
  uint64_t bytes;
};

std::optional<Extent> TakeExtent(std::string_view bytes) {
  const std::optional<uint64_t> offset = TakeVarint(bytes);
  const std::optional<uint64_t> size = TakeVarint(bytes);
  if (!offset || !size) return std::nullopt;
  return Extent{*offset, *size};
}

// Empty on failure.
std::string ReadBytes(const rocksdb::FSRandomAccessFile& file,
                      std::optional<Extent> extent) {
  if (!extent || extent->bytes > kMostBlockBytes) return {};
  std::string scratch(extent->bytes, '\0');
  rocksdb::Slice result;
  const bool read = file.Read(extent->offset, extent->bytes, {}, &result,
                              scratch.data(), nullptr)
                        .ok();
  return read && result.size() == extent->bytes ? result.ToString() : "";
}

std::optional<Extent> FindMetaindex(std::string_view footer,
                                    uint64_t file_bytes) {
  if (footer.size() != kFooterBytes ||
      Load<uint64_t>(&footer[45]) != kBlockBasedMagic) {
    return std::nullopt;
  }
  if (Load<uint32_t>(&footer[41]) < 6) return TakeExtent(footer.substr(1));
  // From format_version 6 it lies just before the footer, which has its size.
  const uint64_t bytes = Load<uint32_t>(&footer[13]);
  if (bytes + kBlockTrailerBytes + kFooterBytes > file_bytes) {
    return std::nullopt;
  }
  return Extent{file_bytes - kFooterBytes - kBlockTrailerBytes - bytes, bytes};
}

// Meta blocks are never compressed. Each entry shares a prefix with the last,
// and an array of restart points and its length end the block.
std::map<std::string, std::string> ParseBlock(std::string_view block) {
  if (block.size() < 4) return {};
  const uint64_t restarts = Load<uint32_t>(&block[block.size() - 4]);
  if (4 * (restarts + 1) > block.size()) return {};
  block.remove_suffix(4 * (restarts + 1));
  std::map<std::string, std::string> entries;
  for (std::string key; !block.empty();) {
    const std::optional<uint64_t> shared = TakeVarint(block);
    const std::optional<uint64_t> own = TakeVarint(block);
    const std::optional<uint64_t> value = TakeVarint(block);
    if (!shared || !own || !value || *shared > key.size() ||
        *own > block.size() || *value > block.size() - *own) {
      return {};
    }
    key.resize(*shared);
    key += block.substr(0, *own);
    entries[key] = block.substr(*own, *value);
    block.remove_prefix(*own + *value);
  }
  return entries;
}

}  // namespace

FilterSize FilterSizeOf(uint64_t num_entries, uint64_t num_filter_entries,
                        uint64_t filter_size) {
  return {static_cast<double>(num_filter_entries > 0 ? num_filter_entries
                                                     : num_entries),
          8.0 * static_cast<double>(filter_size)};
}

std::optional<FilterSize> ReadFilterSize(rocksdb::FileSystem& file_system,
                                         const std::string& path,
                                         uint64_t file_bytes) {
  std::unique_ptr<rocksdb::FSRandomAccessFile> file;
  if (file_bytes < kFooterBytes ||
      !file_system.NewRandomAccessFile(path, {}, &file, nullptr).ok()) {
    return std::nullopt;
  }
  const std::string footer =
      ReadBytes(*file, Extent{file_bytes - kFooterBytes, kFooterBytes});
  auto metaindex =
      ParseBlock(ReadBytes(*file, FindMetaindex(footer, file_bytes)));
  auto properties =
      ParseBlock(ReadBytes(*file, TakeExtent(metaindex["rocksdb.properties"])));
  if (properties.empty()) return std::nullopt;
  const auto number = [&](const char* name) {
    std::string_view value = properties[name];
    return TakeVarint(value).value_or(0);
  };
  return FilterSizeOf(number("rocksdb.num.entries"),
                      number("rocksdb.num.filter_entries"),
                      number("rocksdb.filter.size"));
}

}  // namespace trommel::plugin
