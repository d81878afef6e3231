// The parts of a block-based table that RocksDB's public readers do not show:
// the footer, the names of the meta blocks and the index of filter partitions.
//
// Only sizes are checked here. RocksDB checks these blocks' checksums when it
// opens the file.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tools/common/file_descriptor.h"

namespace trommel::tools::sst {

struct BlockHandle {
  uint64_t offset = 0;
  uint64_t size = 0;
};

struct PartitionEntry {
  // At or after every key of this partition, and before those of the next.
  std::string separator;
  BlockHandle handle;
};

// Every call may throw an Error, which does not name the file.
class Layout {
 public:
  explicit Layout(const std::string& path);

  uint64_t file_bytes() const { return file_bytes_; }
  uint32_t format_version() const { return format_version_; }
  bool has_checksums() const { return has_checksums_; }
  const std::map<std::string, BlockHandle>& meta_blocks() const {
    return meta_blocks_;
  }

  std::map<std::string, std::string> ReadProperties() const;
  std::vector<PartitionEntry> ReadPartitionIndex(BlockHandle handle,
                                                 bool delta_encoded) const;

 private:
  BlockHandle ReadFooter();
  void CheckInside(BlockHandle handle) const;
  std::string Read(uint64_t offset, uint64_t bytes) const;
  // A block's entries, without the restart points after them.
  std::string ReadEntries(BlockHandle handle) const;
  std::map<std::string, std::string> ReadMap(BlockHandle handle) const;

  FileDescriptor file_;
  uint64_t file_bytes_ = 0;
  uint32_t format_version_ = 0;
  bool has_checksums_ = true;
  std::map<std::string, BlockHandle> meta_blocks_;
};

// The message for a file of this format that cannot be read.
std::string DescribeNewerFormat(uint32_t format_version);

}  // namespace trommel::tools::sst
