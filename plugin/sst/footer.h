// The footer of a block-based table, which says where its other blocks are
// listed and how they are checksummed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/sst/block_cursor.h"
#include "plugin/sst/checksum.h"

namespace trommel::plugin {

// Every call may throw a std::runtime_error. Its message names neither the file
// nor a place in it, so that files which fail for one cause can share one line.
class Footer {
 public:
  static constexpr size_t kBytes = 53;

  // `end` is the last kBytes of the file, or all of a shorter one.
  Footer(std::string_view end, uint64_t file_bytes);

  static bool HasBlockTableMagic(std::string_view end);

  uint32_t format_version() const { return format_version_; }
  bool has_checksums() const { return checksum_type_ != ChecksumType::kNone; }
  BlockHandle metaindex() const { return metaindex_; }
  // From format 6, the metaindex lists the index instead.
  std::optional<BlockHandle> index() const { return index_; }

  // The size of a block and its trailer, which must lie within the file.
  uint64_t BytesWithTrailer(BlockHandle handle) const;
  bool PassesChecksum(BlockHandle handle, std::string_view with_trailer) const;
  // Checks the checksum, and returns the block without its trailer.
  std::string_view Checked(BlockHandle handle,
                           std::string_view with_trailer) const;

 private:
  void DecodeFormat6(std::string footer);
  uint32_t ChecksumAt(uint64_t offset, std::string_view bytes) const;

  uint64_t file_bytes_;
  uint32_t format_version_ = 0;
  ChecksumType checksum_type_ = ChecksumType::kCrc32c;
  // From format 6, every checksum depends on this and on the block's offset.
  uint32_t checksum_salt_ = 0;
  BlockHandle metaindex_;
  std::optional<BlockHandle> index_;
};

}  // namespace trommel::plugin
