// A block-based table as a set of checksummed blocks.
//
// RocksDB's own reader refuses formats newer than the linked library, needs the
// file's comparator, and opens files by name, which a compaction may remove.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "tools/common/file_descriptor.h"
#include "tools/sst/read/block_cursor.h"
#include "tools/sst/read/block_decompressor.h"
#include "tools/sst/read/checksum.h"

namespace trommel::tools::sst {

// The result is not open after a failure, and errno says why.
FileDescriptor OpenForReading(const std::string& path);

// Every call may throw an Error. Its message names neither the file nor a place
// in it, so that files which fail for one cause can share one line.
class BlockFile {
 public:
  using Properties = std::map<std::string, std::string>;

  explicit BlockFile(FileDescriptor file);

  uint64_t file_bytes() const { return file_bytes_; }
  uint32_t format_version() const { return format_version_; }
  bool has_checksums() const { return checksum_type_ != ChecksumType::kNone; }
  const std::map<std::string, BlockHandle>& meta_blocks() const {
    return meta_blocks_;
  }
  // Empty for a table that LevelDB wrote.
  const Properties& properties() const { return properties_; }
  // A numeric property, if the table has it.
  std::optional<uint64_t> Number(const std::string& property) const;

  // Each checks the block's checksum, and returns bytes that are valid until
  // the next read. `read_ahead` is for a caller that goes through the file.
  std::string_view ReadStored(BlockHandle handle, bool read_ahead = false);
  std::string_view ReadBlock(BlockHandle handle, bool read_ahead = false);
  std::string_view ReadDataBlock(BlockHandle handle, bool read_ahead);
  std::string_view ReadTopLevelIndex();

  // The meta blocks that the constructor has not checked.
  void CheckMetaBlocks();

 private:
  BlockHandle ReadFooter();
  BlockHandle DecodeNewerFooter(std::string footer);
  void ReadProperties(BlockHandle handle);
  std::string_view ReadBytes(uint64_t offset, uint64_t bytes, bool read_ahead);
  std::string_view ReadWithTrailer(BlockHandle handle, bool read_ahead);
  uint32_t ChecksumAt(uint64_t offset, std::string_view bytes) const;
  bool PassesChecksum(uint64_t offset, std::string_view with_trailer) const;
  std::string_view ReadWith(BlockDecompressor& decompressor, BlockHandle handle,
                            bool read_ahead);

  FileDescriptor file_;
  uint64_t file_bytes_ = 0;
  uint32_t format_version_ = 0;
  ChecksumType checksum_type_ = ChecksumType::kCrc32c;
  // From format 6, every checksum depends on this and on the block's offset.
  uint32_t checksum_salt_ = 0;
  std::optional<BlockHandle> index_;
  std::map<std::string, BlockHandle> meta_blocks_;
  Properties properties_;
  // Only data blocks use the table's dictionary.
  std::optional<BlockDecompressor> decompressor_;
  std::optional<BlockDecompressor> data_decompressor_;
  std::string window_;
  uint64_t window_offset_ = 0;
};

}  // namespace trommel::tools::sst
