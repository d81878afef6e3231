#include "tools/sst/read/block_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "core/base/bytes.h"
#include "tools/common/error.h"

namespace trommel::tools::sst {
namespace {

// The footer, in bytes:
//
//   format 0     [metaindex and index handles: 40] [magic: 8]
//   format 1-5   [checksum type: 1] [the same: 40] [format: 4] [magic: 8]
//   format 6-    in place of the handles: [mark: 4] [checksum: 4] [salt: 4]
//                [size of the metaindex, which ends at the footer: 4] ...
constexpr size_t kOldFooterBytes = 48;
constexpr size_t kFooterBytes = 53;
constexpr std::string_view kFormat6Mark{"\x3e\0\x7a\0", 4};

constexpr uint64_t kBlockBasedMagic = 0x88e241b785f4cff7;
constexpr uint64_t kOldBlockBasedMagic = 0xdb4775248b80fb57;
constexpr uint64_t kPlainMagic = 0x8242229663bf9564;
constexpr uint64_t kOldPlainMagic = 0x4f3418eb7a8f13b8;
constexpr uint64_t kCuckooMagic = 0x926789d0c5f17873;
constexpr uint64_t kPebbleMagic = 0xb3aa9ff0b3aa9ff0;

constexpr char kPropertiesBlock[] = "rocksdb.properties";
constexpr char kBadHandle[] = "corrupt: it lists a block outside the file";
constexpr char kBadChecksum[] = "corrupt: a block fails its checksum";

Error Unreadable() {
  return Error(fmt::format("cannot be read: {}", std::strerror(errno)));
}

}  // namespace

FileDescriptor OpenForReading(const std::string& path) {
  return FileDescriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

BlockFile::BlockFile(FileDescriptor file) : file_(std::move(file)) {
  struct stat status {};
  if (!file_.is_open() || fstat(file_.get(), &status) != 0) throw Unreadable();
  if (!S_ISREG(status.st_mode)) throw Error("not a regular file");
  file_bytes_ = status.st_size;

  const BlockHandle metaindex = ReadFooter();
  decompressor_.emplace(format_version_, "");
  for (BlockCursor cursor(ReadBlock(metaindex)); cursor.Next();) {
    FieldReader value(cursor.value(), kUndecodableBlock);
    meta_blocks_[std::string(cursor.key())] = BlockHandle::Take(value);
  }
  for (const auto& [name, handle] : meta_blocks_) {
    if (name == "rocksdb.index") index_ = handle;
    if (name == kPropertiesBlock) ReadProperties(handle);
  }
}

BlockHandle BlockFile::ReadFooter() {
  if (file_bytes_ == 0) throw Error("the file is empty");
  if (file_bytes_ < kFooterBytes) {
    throw Error("too short for an SST file: cut, or another kind of file");
  }
  const std::string footer(
      ReadBytes(file_bytes_ - kFooterBytes, kFooterBytes, false));
  const char* const magic = footer.data() + kFooterBytes - sizeof(uint64_t);
  FieldReader handles(footer, kBadHandle);
  switch (Load<uint64_t>(magic)) {
    case kBlockBasedMagic:
      format_version_ = Load<uint32_t>(magic - sizeof(uint32_t));
      checksum_type_ = static_cast<ChecksumType>(handles.Bytes(1).front());
      break;
    case kOldBlockBasedMagic:
      handles.Bytes(kFooterBytes - kOldFooterBytes);
      break;
    case kPlainMagic:
    case kOldPlainMagic:
      throw Error("a plain table: only block-based tables have filter blocks");
    case kCuckooMagic:
      throw Error("a cuckoo table: only block-based tables have filter blocks");
    case kPebbleMagic:
      throw Error("a Pebble table, which RocksDB and trommel cannot read");
    default:
      throw Error(
          "no SST footer at its end: cut, still being written, encrypted, or "
          "another kind of file");
  }
  if (checksum_type_ > ChecksumType::kXxh3) {
    throw Error(fmt::format(
        "its checksum type, {}, is unknown to this release of trommel",
        static_cast<int>(checksum_type_)));
  }
  if (format_version_ >= 6) return DecodeNewerFooter(footer);
  const BlockHandle metaindex = BlockHandle::Take(handles);
  index_ = BlockHandle::Take(handles);
  return metaindex;
}

BlockHandle BlockFile::DecodeNewerFooter(std::string footer) {
  if (footer.compare(1, kFormat6Mark.size(), kFormat6Mark) != 0) {
    throw Error(fmt::format(
        "format_version {} has a footer that is unknown to this release of "
        "trommel",
        format_version_));
  }
  char* const fields = footer.data() + 1 + kFormat6Mark.size();
  const auto checksum = Load<uint32_t>(fields);
  checksum_salt_ = Load<uint32_t>(fields + 4);
  const uint64_t metaindex_bytes = Load<uint32_t>(fields + 8);
  Store<uint32_t>(fields, 0);
  const uint64_t offset = file_bytes_ - kFooterBytes;
  if (has_checksums() && ChecksumAt(offset, footer) != checksum) {
    throw Error("corrupt: its footer fails its checksum");
  }
  return {offset - kBlockTrailerBytes - metaindex_bytes, metaindex_bytes};
}

void BlockFile::ReadProperties(BlockHandle handle) {
  const std::string_view stored = ReadWithTrailer(handle, false);
  if (!PassesChecksum(handle.offset, stored)) {
    // Ingestion may have overwritten this property, which was zero when the
    // checksum was computed.
    constexpr std::string_view kOverwritten = "global_seqno";
    std::string original(stored);
    const size_t name = original.find(kOverwritten);
    if (name != std::string::npos) {
      original.replace(name + kOverwritten.size(), sizeof(uint64_t),
                       sizeof(uint64_t), '\0');
    }
    if (!PassesChecksum(handle.offset, original)) throw Error(kBadChecksum);
  }
  for (BlockCursor cursor(stored.substr(0, handle.size)); cursor.Next();) {
    properties_[std::string(cursor.key())] = cursor.value();
  }
}

std::optional<uint64_t> BlockFile::Number(const std::string& property) const {
  const auto found = properties_.find(property);
  if (found == properties_.end()) return std::nullopt;
  return FieldReader(found->second, kUndecodableBlock).Varint();
}

std::string_view BlockFile::ReadBytes(uint64_t offset, uint64_t bytes,
                                      bool read_ahead) {
  constexpr uint64_t kReadAheadBytes = 128 << 10;
  if (offset < window_offset_ ||
      offset + bytes > window_offset_ + window_.size()) {
    const uint64_t ahead =
        read_ahead ? std::min(kReadAheadBytes, file_bytes_ - offset) : 0;
    window_.resize(std::max(bytes, ahead));
    window_offset_ = offset;
    for (size_t done = 0; done < window_.size();) {
      const ssize_t got =
          pread(file_.get(), window_.data() + done, window_.size() - done,
                static_cast<off_t>(offset + done));
      if (got <= 0) window_.clear();
      if (got < 0) throw Unreadable();
      if (got == 0) throw Error("the file shrank while it was read");
      done += got;
    }
  }
  return {window_.data() + (offset - window_offset_), bytes};
}

std::string_view BlockFile::ReadWithTrailer(BlockHandle handle,
                                            bool read_ahead) {
  const uint64_t end = file_bytes_ - kBlockTrailerBytes;
  if (handle.size > end || handle.offset > end - handle.size) {
    throw Error(kBadHandle);
  }
  return ReadBytes(handle.offset, handle.size + kBlockTrailerBytes, read_ahead);
}

uint32_t BlockFile::ChecksumAt(uint64_t offset, std::string_view bytes) const {
  const auto place = static_cast<uint32_t>(offset + (offset >> 32));
  return TableChecksum(checksum_type_, bytes) +
         (checksum_salt_ == 0 ? 0 : checksum_salt_ ^ place);
}

bool BlockFile::PassesChecksum(uint64_t offset,
                               std::string_view with_trailer) const {
  const size_t covered = with_trailer.size() - sizeof(uint32_t);
  return !has_checksums() ||
         ChecksumAt(offset, with_trailer.substr(0, covered)) ==
             Load<uint32_t>(with_trailer.data() + covered);
}

std::string_view BlockFile::ReadStored(BlockHandle handle, bool read_ahead) {
  const std::string_view stored = ReadWithTrailer(handle, read_ahead);
  if (!PassesChecksum(handle.offset, stored)) throw Error(kBadChecksum);
  return stored.substr(0, handle.size);
}

std::string_view BlockFile::ReadWith(BlockDecompressor& decompressor,
                                     BlockHandle handle, bool read_ahead) {
  const std::string_view stored = ReadStored(handle, read_ahead);
  // The trailer follows in the window.
  return decompressor.Decompress(Load<uint8_t>(stored.data() + stored.size()),
                                 stored);
}

std::string_view BlockFile::ReadBlock(BlockHandle handle, bool read_ahead) {
  return ReadWith(*decompressor_, handle, read_ahead);
}

std::string_view BlockFile::ReadDataBlock(BlockHandle handle, bool read_ahead) {
  if (!data_decompressor_) {
    const auto found = meta_blocks_.find("rocksdb.compression_dict");
    data_decompressor_.emplace(format_version_,
                               found == meta_blocks_.end()
                                   ? ""
                                   : std::string(ReadStored(found->second)));
  }
  return ReadWith(*data_decompressor_, handle, read_ahead);
}

std::string_view BlockFile::ReadTopLevelIndex() {
  if (!index_) throw Error(kUndecodableBlock);
  return ReadBlock(*index_);
}

void BlockFile::CheckMetaBlocks() {
  for (const auto& [name, handle] : meta_blocks_) {
    if (name != kPropertiesBlock) ReadStored(handle);
  }
}

}  // namespace trommel::tools::sst
