#include "plugin/sst/footer.h"

#include <stdexcept>

#include "core/base/bytes.h"

namespace trommel::plugin {
namespace {

// The footer, in bytes:
//
//   format 0     [metaindex and index handles: 40] [magic: 8]
//   format 1-5   [checksum type: 1] [the same: 40] [format: 4] [magic: 8]
//   format 6-    in place of the handles: [mark: 4] [checksum: 4] [salt: 4]
//                [size of the metaindex, which ends at the footer: 4] ...
constexpr size_t kFormat0FooterBytes = 48;
constexpr std::string_view kFormat6Mark{"\x3e\0\x7a\0", 4};

constexpr uint64_t kBlockTableMagic = 0x88e241b785f4cff7;
constexpr uint64_t kOldBlockTableMagic = 0xdb4775248b80fb57;
constexpr uint64_t kPlainTableMagic = 0x8242229663bf9564;
constexpr uint64_t kOldPlainTableMagic = 0x4f3418eb7a8f13b8;
constexpr uint64_t kCuckooTableMagic = 0x926789d0c5f17873;
constexpr uint64_t kPebbleTableMagic = 0xb3aa9ff0b3aa9ff0;

constexpr char kBadHandle[] = "corrupt: it lists a block outside the file";

}  // namespace

Footer::Footer(std::string_view end, uint64_t file_bytes)
    : file_bytes_(file_bytes) {
  using std::runtime_error;
  if (end.empty()) throw runtime_error("the file is empty");
  if (end.size() < kBytes) {
    throw runtime_error(
        "too short for an SST file: cut, or another kind of file");
  }
  const char* const magic = end.data() + kBytes - sizeof(uint64_t);
  FieldReader handles(end, kBadHandle);
  switch (Load<uint64_t>(magic)) {
    case kBlockTableMagic:
      format_version_ = Load<uint32_t>(magic - sizeof(uint32_t));
      checksum_type_ = static_cast<ChecksumType>(handles.Bytes(1).front());
      break;
    case kOldBlockTableMagic:
      handles.Bytes(kBytes - kFormat0FooterBytes);
      break;
    case kPlainTableMagic:
    case kOldPlainTableMagic:
      throw runtime_error(
          "a plain table: only block-based tables have filter blocks");
    case kCuckooTableMagic:
      throw runtime_error(
          "a cuckoo table: only block-based tables have filter blocks");
    case kPebbleTableMagic:
      throw runtime_error(
          "a Pebble table, which RocksDB and trommel cannot read");
    default:
      throw runtime_error(
          "no SST footer at its end: cut, still being written, encrypted, or "
          "another kind of file");
  }
  if (checksum_type_ > ChecksumType::kXxh3) {
    throw runtime_error("its checksum type, " +
                        std::to_string(static_cast<int>(checksum_type_)) +
                        ", is unknown to this release of trommel");
  }
  if (format_version_ >= 6) {
    DecodeFormat6(std::string(end));
  } else {
    metaindex_ = BlockHandle::Take(handles);
    index_ = BlockHandle::Take(handles);
  }
}

bool Footer::HasBlockTableMagic(std::string_view end) {
  return end.size() >= sizeof(uint64_t) &&
         Load<uint64_t>(&end[end.size() - sizeof(uint64_t)]) ==
             kBlockTableMagic;
}

void Footer::DecodeFormat6(std::string footer) {
  if (footer.compare(1, kFormat6Mark.size(), kFormat6Mark) != 0) {
    throw std::runtime_error(
        "format_version " + std::to_string(format_version_) +
        " has a footer that is unknown to this release of trommel");
  }
  char* const fields = footer.data() + 1 + kFormat6Mark.size();
  const auto checksum = Load<uint32_t>(fields);
  checksum_salt_ = Load<uint32_t>(fields + 4);
  const uint64_t metaindex_bytes = Load<uint32_t>(fields + 8);
  trommel::Store<uint32_t>(fields, 0);
  const uint64_t offset = file_bytes_ - kBytes;
  if (has_checksums() && ChecksumAt(offset, footer) != checksum) {
    throw std::runtime_error("corrupt: its footer fails its checksum");
  }
  metaindex_ = {offset - BlockHandle::kTrailerBytes - metaindex_bytes,
                metaindex_bytes};
}

uint64_t Footer::BytesWithTrailer(BlockHandle handle) const {
  const uint64_t end = file_bytes_ - BlockHandle::kTrailerBytes;
  if (handle.size > end || handle.offset > end - handle.size) {
    throw std::runtime_error(kBadHandle);
  }
  return handle.size + BlockHandle::kTrailerBytes;
}

uint32_t Footer::ChecksumAt(uint64_t offset, std::string_view bytes) const {
  const auto place = static_cast<uint32_t>(offset + (offset >> 32));
  return TableChecksum(checksum_type_, bytes) +
         (checksum_salt_ == 0 ? 0 : checksum_salt_ ^ place);
}

bool Footer::PassesChecksum(BlockHandle handle,
                            std::string_view with_trailer) const {
  const size_t covered = with_trailer.size() - sizeof(uint32_t);
  return !has_checksums() ||
         ChecksumAt(handle.offset, with_trailer.substr(0, covered)) ==
             Load<uint32_t>(with_trailer.data() + covered);
}

std::string_view Footer::Checked(BlockHandle handle,
                                 std::string_view with_trailer) const {
  if (!PassesChecksum(handle, with_trailer)) {
    throw std::runtime_error("corrupt: a block fails its checksum");
  }
  return with_trailer.substr(0, handle.size);
}

}  // namespace trommel::plugin
