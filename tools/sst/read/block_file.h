// A block-based table as a set of checksummed blocks.
//
// RocksDB's own reader refuses formats newer than the linked library, needs the
// file's comparator, and opens files by name, which a compaction may remove.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/sst/meta_blocks.h"
#include "tools/common/error.h"
#include "tools/common/file_descriptor.h"
#include "tools/sst/read/block_decompressor.h"

namespace trommel::tools::sst {

using plugin::BlockHandle;

// The result is not open after a failure, and errno says why.
FileDescriptor OpenForReading(const std::string& path);

// Every call may throw a std::runtime_error. Its message names neither the file
// nor a place in it, so that files which fail for one cause can share one line.
class BlockFile {
 public:
  explicit BlockFile(FileDescriptor file);

  uint64_t file_bytes() const { return file_bytes_; }
  const plugin::Footer& footer() const { return footer_; }
  const plugin::Metaindex& meta_blocks() const { return meta_blocks_; }
  // Empty for a table that LevelDB wrote.
  const plugin::StoredProperties& properties() const { return properties_; }

  // Each checks the block's checksum, and returns bytes that are valid until
  // the next read. `read_ahead` is for a caller that goes through the file.
  std::string_view ReadStored(BlockHandle handle, bool read_ahead = false);
  std::string_view ReadBlock(BlockHandle handle, bool read_ahead = false);
  std::string_view ReadDataBlock(BlockHandle handle, bool read_ahead);
  std::string_view ReadTopLevelIndex();

  // The meta blocks that the constructor has not checked.
  void CheckMetaBlocks();

 private:
  plugin::Footer ReadFooter();
  std::string_view ReadBytes(uint64_t offset, uint64_t bytes, bool read_ahead);
  std::string_view ReadWithTrailer(BlockHandle handle, bool read_ahead);
  std::string_view ReadWith(BlockDecompressor& decompressor, BlockHandle handle,
                            bool read_ahead);

  FileDescriptor file_;
  uint64_t file_bytes_;
  // The bytes that were read last.
  std::string window_;
  uint64_t window_offset_ = 0;
  plugin::Footer footer_;
  // Only data blocks use the table's dictionary.
  BlockDecompressor decompressor_;
  std::optional<BlockDecompressor> data_decompressor_;
  plugin::Metaindex meta_blocks_;
  plugin::StoredProperties properties_;
};

}  // namespace trommel::tools::sst
