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

Error Unreadable() {
  return Error(fmt::format("cannot be read: {}", std::strerror(errno)));
}

uint64_t RegularFileBytes(const FileDescriptor& file) {
  struct stat status {};
  if (!file.is_open() || fstat(file.get(), &status) != 0) throw Unreadable();
  if (!S_ISREG(status.st_mode)) throw Error("not a regular file");
  return status.st_size;
}

}  // namespace

FileDescriptor OpenForReading(const std::string& path) {
  return FileDescriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

BlockFile::BlockFile(FileDescriptor file)
    : file_(std::move(file)),
      file_bytes_(RegularFileBytes(file_)),
      footer_(ReadFooter()),
      decompressor_(footer_.format_version(), "") {
  meta_blocks_ = plugin::DecodeMetaindex(ReadBlock(footer_.metaindex()));
  const auto found = meta_blocks_.find(plugin::kPropertiesBlockName);
  if (found == meta_blocks_.end()) return;
  properties_ = {footer_, found->second, ReadWithTrailer(found->second, false)};
}

plugin::Footer BlockFile::ReadFooter() {
  const uint64_t bytes =
      std::min<uint64_t>(file_bytes_, plugin::Footer::kBytes);
  return {ReadBytes(file_bytes_ - bytes, bytes, false), file_bytes_};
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
  return ReadBytes(handle.offset, footer_.BytesWithTrailer(handle), read_ahead);
}

std::string_view BlockFile::ReadStored(BlockHandle handle, bool read_ahead) {
  return footer_.Checked(handle, ReadWithTrailer(handle, read_ahead));
}

std::string_view BlockFile::ReadWith(BlockDecompressor& decompressor,
                                     BlockHandle handle, bool read_ahead) {
  const std::string_view stored = ReadStored(handle, read_ahead);
  // The trailer follows in the window.
  return decompressor.Decompress(Load<uint8_t>(stored.data() + stored.size()),
                                 stored);
}

std::string_view BlockFile::ReadBlock(BlockHandle handle, bool read_ahead) {
  return ReadWith(decompressor_, handle, read_ahead);
}

std::string_view BlockFile::ReadDataBlock(BlockHandle handle, bool read_ahead) {
  if (!data_decompressor_) {
    const auto found = meta_blocks_.find("rocksdb.compression_dict");
    data_decompressor_.emplace(footer_.format_version(),
                               found == meta_blocks_.end()
                                   ? ""
                                   : std::string(ReadStored(found->second)));
  }
  return ReadWith(*data_decompressor_, handle, read_ahead);
}

std::string_view BlockFile::ReadTopLevelIndex() {
  const auto found = meta_blocks_.find("rocksdb.index");
  if (found != meta_blocks_.end()) return ReadBlock(found->second);
  if (const auto index = footer_.index()) return ReadBlock(*index);
  throw Error(plugin::kUndecodableBlock);
}

void BlockFile::CheckMetaBlocks() {
  for (const auto& [name, handle] : meta_blocks_) {
    if (name != plugin::kPropertiesBlockName) ReadStored(handle);
  }
}

}  // namespace trommel::tools::sst
