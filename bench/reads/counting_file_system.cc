#include "bench/reads/counting_file_system.h"

#include <string>
#include <utility>

namespace trommel::bench {
namespace {

class CountedFile final : public rocksdb::FSRandomAccessFileOwnerWrapper {
 public:
  CountedFile(std::unique_ptr<rocksdb::FSRandomAccessFile> file,
              uint64_t data_bytes, ReadCounters& counters)
      : FSRandomAccessFileOwnerWrapper(std::move(file)),
        data_end_(data_bytes),
        counters_(counters) {
    // A direct read is widened to whole pages.
    if (target()->use_direct_io()) {
      const uint64_t page = target()->GetRequiredBufferAlignment();
      data_end_ = (data_end_ + page - 1) / page * page;
    }
  }

  rocksdb::IOStatus Read(uint64_t offset, size_t bytes,
                         const rocksdb::IOOptions& options,
                         rocksdb::Slice* result, char* scratch,
                         rocksdb::IODebugContext* debug) const override {
    Count(offset, bytes);
    return target()->Read(offset, bytes, options, result, scratch, debug);
  }

  rocksdb::IOStatus MultiRead(rocksdb::FSReadRequest* requests, size_t count,
                              const rocksdb::IOOptions& options,
                              rocksdb::IODebugContext* debug) override {
    for (size_t i = 0; i < count; ++i) {
      Count(requests[i].offset, requests[i].len);
    }
    return target()->MultiRead(requests, count, options, debug);
  }

 private:
  void Count(uint64_t offset, size_t bytes) const {
    ++(offset + bytes <= data_end_ ? counters_.data : counters_.metadata);
  }

  uint64_t data_end_;
  ReadCounters& counters_;
};

class CountingFileSystem final : public rocksdb::FileSystemWrapper {
 public:
  CountingFileSystem(const Tree& tree, ReadCounters& counters)
      : FileSystemWrapper(FileSystem::Default()),
        tree_(tree),
        counters_(counters) {}

  const char* Name() const override { return "CountingFileSystem"; }

  rocksdb::IOStatus NewRandomAccessFile(
      const std::string& path, const rocksdb::FileOptions& options,
      std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
      rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus status =
        target()->NewRandomAccessFile(path, options, file, debug);
    const auto table = tree_.data_bytes.find(path.substr(path.rfind('/') + 1));
    if (status.ok() && table != tree_.data_bytes.end()) {
      *file = std::make_unique<CountedFile>(std::move(*file), table->second,
                                            counters_);
    }
    return status;
  }

 private:
  const Tree& tree_;
  ReadCounters& counters_;
};

}  // namespace

std::shared_ptr<rocksdb::FileSystem> NewCountingFileSystem(
    const Tree& tree, ReadCounters& counters) {
  return std::make_shared<CountingFileSystem>(tree, counters);
}

}  // namespace trommel::bench
