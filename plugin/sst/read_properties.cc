#include "plugin/sst/read_properties.h"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "core/base/bytes.h"
#include "plugin/sst/meta_blocks.h"

namespace trommel::plugin {
namespace {

// Reads towards the start of a file, and keeps what it read last.
class BackwardReader {
 public:
  BackwardReader(const rocksdb::FSRandomAccessFile& file,
                 const rocksdb::IOOptions& options)
      : file_(file), options_(options) {}

  // The result is valid until the next call.
  std::string_view Read(uint64_t offset, uint64_t bytes) {
    const auto holds_them = [&] {
      return offset >= start_ && offset + bytes <= start_ + window_.size();
    };
    if (!holds_them()) Fill(offset + bytes, bytes);
    if (!holds_them()) throw std::runtime_error("the file is cut");
    return {window_.data() + (offset - start_), bytes};
  }

 private:
  // The properties, metaindex and footer end the file, in about 1.5 KB.
  static constexpr uint64_t kLeastBytes = 4 << 10;
  // Bounds the allocation that a damaged size can cause.
  static constexpr uint64_t kMostBytes = 16 << 20;

  void Fill(uint64_t end, uint64_t bytes) {
    if (bytes > kMostBytes) throw std::runtime_error("a block is too large");
    // Direct I/O needs the offset, the length and the buffer to be aligned.
    const size_t unit =
        file_.use_direct_io() ? file_.GetRequiredBufferAlignment() : 1;
    start_ = (end - std::min(end, std::max(bytes, kLeastBytes))) / unit * unit;
    const size_t length = DivideRoundingUp(end - start_, unit) * unit;
    buffer_.resize(length + unit);
    const size_t excess = reinterpret_cast<uintptr_t>(buffer_.data()) % unit;
    char* const scratch = buffer_.data() + (unit - excess);
    if (!file_.Read(start_, length, options_, &window_, scratch, nullptr)
             .ok()) {
      throw std::runtime_error("the file cannot be read");
    }
  }

  const rocksdb::FSRandomAccessFile& file_;
  const rocksdb::IOOptions& options_;
  std::vector<char> buffer_;
  // The file's bytes from start_ on.
  rocksdb::Slice window_;
  uint64_t start_ = 0;
};

StoredProperties ReadStoredProperties(BackwardReader& reader,
                                      uint64_t file_bytes) {
  const uint64_t end_bytes = std::min<uint64_t>(file_bytes, Footer::kBytes);
  const Footer footer(reader.Read(file_bytes - end_bytes, end_bytes),
                      file_bytes);
  const auto read = [&](BlockHandle handle) {
    return reader.Read(handle.offset, footer.BytesWithTrailer(handle));
  };
  // RocksDB never compresses the metaindex.
  const Metaindex metaindex = DecodeMetaindex(
      footer.Checked(footer.metaindex(), read(footer.metaindex())));
  const auto found = metaindex.find(kPropertiesBlockName);
  if (found == metaindex.end()) throw std::runtime_error("no properties");
  return {footer, found->second, read(found->second)};
}

rocksdb::TableProperties ToTableProperties(const StoredProperties& stored) {
  const auto number = [&](const char* name) {
    return stored.Number(name).value_or(0);
  };
  rocksdb::TableProperties properties;
  properties.num_entries = number("num.entries");
  properties.num_filter_entries = number("num.filter_entries");
  properties.data_size = number("data.size");
  properties.index_size = number("index.size");
  properties.filter_size = number("filter.size");
  properties.filter_policy_name = stored.Text("filter.policy");
  return properties;
}

}  // namespace

std::optional<rocksdb::TableProperties> ReadTableProperties(
    rocksdb::FileSystem& file_system, const std::string& path,
    uint64_t file_bytes, const rocksdb::FileOptions& options) {
  std::unique_ptr<rocksdb::FSRandomAccessFile> file;
  if (!file_system.NewRandomAccessFile(path, options, &file, nullptr).ok()) {
    return std::nullopt;
  }
  try {
    BackwardReader reader(*file, options.io_options);
    return ToTableProperties(ReadStoredProperties(reader, file_bytes));
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace trommel::plugin
