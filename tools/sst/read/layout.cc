#include "tools/sst/read/layout.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <rocksdb/version.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <string_view>

#include "core/base/bytes.h"
#include "tools/common/error.h"
#include "tools/sst/read/decoder.h"

namespace trommel::tools::sst {
namespace {

// The footer, in bytes:
//
//   format 0     [metaindex and index handles: 40] [magic: 8]
//   format 1-5   [checksum type: 1] [the same: 40] [format: 4] [magic: 8]
//   format 6-    in place of the handles: [mark: 4] [checksums: 8]
//                [size of the metaindex, which ends at the footer: 4] ...
constexpr size_t kOldFooterBytes = 48;
constexpr size_t kFooterBytes = 53;
constexpr std::string_view kFormat6Mark{"\x3e\0\x7a\0", 4};
// After each block: [compression type: 1] [checksum: 4].
constexpr size_t kBlockTrailerBytes = 5;

constexpr uint64_t kBlockBasedMagic = 0x88e241b785f4cff7;
constexpr uint64_t kOldBlockBasedMagic = 0xdb4775248b80fb57;
constexpr uint64_t kPlainMagic = 0x8242229663bf9564;
constexpr uint64_t kOldPlainMagic = 0x4f3418eb7a8f13b8;
constexpr uint64_t kCuckooMagic = 0x926789d0c5f17873;

constexpr char kMalformed[] =
    "corrupt: its footer or a meta block is malformed";

Error Unreadable() {
  return Error(fmt::format("cannot be read: {}", std::strerror(errno)));
}

BlockHandle TakeHandle(Decoder& in) {
  const uint64_t offset = in.Varint();
  return {offset, in.Varint()};
}

// An entry is [shared key bytes] [new key bytes] [value bytes]? [key] [value].
struct EntryHeader {
  bool shares_key;
  uint64_t value_bytes;
};

// Turns the previous entry's `key` into this one's.
EntryHeader TakeKey(Decoder& in, bool has_value_size, std::string& key) {
  const uint64_t shared = in.Varint();
  const uint64_t unshared = in.Varint();
  const uint64_t value_bytes = has_value_size ? in.Varint() : 0;
  if (shared > key.size()) throw Error(kMalformed);
  key.resize(shared);
  key += in.Bytes(unshared);
  return {shared != 0, value_bytes};
}

}  // namespace

Layout::Layout(const std::string& path)
    : file_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat status {};
  if (!file_.is_open() || fstat(file_.get(), &status) != 0) throw Unreadable();
  if (!S_ISREG(status.st_mode)) throw Error("not a regular file");
  file_bytes_ = status.st_size;
  for (const auto& [name, value] : ReadMap(ReadFooter())) {
    Decoder encoded(value, kMalformed);
    CheckInside(meta_blocks_[name] = TakeHandle(encoded));
  }
}

BlockHandle Layout::ReadFooter() {
  if (file_bytes_ == 0) throw Error("the file is empty");
  if (file_bytes_ < kFooterBytes) {
    throw Error("too short for an SST file: cut, or another kind of file");
  }
  const std::string footer = Read(file_bytes_ - kFooterBytes, kFooterBytes);
  const char* const magic = footer.data() + kFooterBytes - sizeof(uint64_t);
  Decoder handles(footer, kMalformed);
  switch (Load<uint64_t>(magic)) {
    case kBlockBasedMagic:
      format_version_ = Load<uint32_t>(magic - sizeof(uint32_t));
      has_checksums_ = footer.front() != 0;
      handles.Bytes(1);
      break;
    case kOldBlockBasedMagic:
      handles.Bytes(kFooterBytes - kOldFooterBytes);
      break;
    case kPlainMagic:
    case kOldPlainMagic:
      throw Error("a plain table: only block-based tables have filter blocks");
    case kCuckooMagic:
      throw Error("a cuckoo table: only block-based tables have filter blocks");
    default:
      throw Error(
          "no SST footer at its end: cut, still being written, or another "
          "kind of file");
  }

  if (format_version_ < 6) {
    const BlockHandle metaindex = TakeHandle(handles);
    CheckInside(TakeHandle(handles));
    return metaindex;
  }
  if (handles.Bytes(kFormat6Mark.size()) != kFormat6Mark) {
    throw Error(DescribeNewerFormat(format_version_));
  }
  handles.Bytes(2 * sizeof(uint32_t));
  const uint64_t size = Load<uint32_t>(handles.Bytes(sizeof(uint32_t)).data());
  return {file_bytes_ - kFooterBytes - kBlockTrailerBytes - size, size};
}

void Layout::CheckInside(BlockHandle handle) const {
  const uint64_t end = file_bytes_ - kBlockTrailerBytes;
  if (handle.size > end || handle.offset > end - handle.size)
    throw Error(kMalformed);
}

std::string Layout::Read(uint64_t offset, uint64_t bytes) const {
  std::string data(bytes, '\0');
  for (uint64_t done = 0; done < bytes;) {
    const ssize_t got = pread(file_.get(), data.data() + done, bytes - done,
                              static_cast<off_t>(offset + done));
    if (got < 0) throw Unreadable();
    if (got == 0) throw Error("the file shrank while it was read");
    done += got;
  }
  return data;
}

// A block ends in the offsets of its restart points, from 0, and their count.
// They are checked because some releases of RocksDB use those of the properties
// before they look at the checksum, and abort.
std::string Layout::ReadEntries(BlockHandle handle) const {
  constexpr uint32_t kUniformKeysFlag = 1U << 29;
  CheckInside(handle);
  if (handle.size < sizeof(uint32_t)) throw Error(kMalformed);
  std::string block = Read(handle.offset, handle.size);
  size_t end = block.size() - sizeof(uint32_t);
  const uint32_t restarts = Load<uint32_t>(&block[end]) & ~kUniformKeysFlag;
  if (restarts == 0 || restarts > end / sizeof(uint32_t))
    throw Error(kMalformed);
  end -= restarts * sizeof(uint32_t);
  if (Load<uint32_t>(&block[end]) != 0) throw Error(kMalformed);
  block.resize(end);
  return block;
}

std::map<std::string, std::string> Layout::ReadMap(BlockHandle handle) const {
  const std::string block = ReadEntries(handle);
  std::map<std::string, std::string> entries;
  std::string key;
  for (Decoder in(block, kMalformed); !in.done();) {
    const EntryHeader header = TakeKey(in, true, key);
    entries[key] = in.Bytes(header.value_bytes);
  }
  return entries;
}

std::map<std::string, std::string> Layout::ReadProperties() const {
  const auto block = meta_blocks_.find("rocksdb.properties");
  if (block == meta_blocks_.end()) {
    throw Error("no table properties: corrupt, or not written by RocksDB");
  }
  return ReadMap(block->second);
}

std::vector<PartitionEntry> Layout::ReadPartitionIndex(
    BlockHandle handle, bool delta_encoded) const {
  std::vector<PartitionEntry> entries;
  if (handle.size == 0) return entries;
  const std::string block = ReadEntries(handle);
  PartitionEntry entry;
  for (Decoder in(block, kMalformed); !in.done();) {
    const EntryHeader header = TakeKey(in, !delta_encoded, entry.separator);
    if (!delta_encoded) {
      Decoder value(in.Bytes(header.value_bytes), kMalformed);
      entry.handle = TakeHandle(value);
    } else if (header.shares_key) {
      // The next block, and its change of size in zigzag form.
      const uint64_t change = in.Varint();
      entry.handle.offset += entry.handle.size + kBlockTrailerBytes;
      entry.handle.size += (change >> 1) ^ (0 - (change & 1));
    } else {
      entry.handle = TakeHandle(in);
    }
    CheckInside(entry.handle);
    entries.push_back(entry);
  }
  return entries;
}

std::string DescribeNewerFormat(uint32_t format_version) {
  return fmt::format(
      "format_version {} is newer than RocksDB {}.{}.{} can read: build "
      "trommel against the RocksDB that wrote it",
      format_version, ROCKSDB_MAJOR, ROCKSDB_MINOR, ROCKSDB_PATCH);
}

}  // namespace trommel::tools::sst
