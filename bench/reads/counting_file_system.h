// Counts the reads that RocksDB asks of the file system.
#pragma once

#include <rocksdb/file_system.h>

#include <atomic>
#include <cstdint>
#include <memory>

#include "bench/reads/tree.h"

namespace trommel::bench {

struct ReadCounters {
  std::atomic<uint64_t> data = 0;
  // Of filters, indexes and whatever else follows a table's data blocks.
  std::atomic<uint64_t> metadata = 0;
};

// Counts reads of the files of `tree`. Both arguments must outlive it.
std::shared_ptr<rocksdb::FileSystem> NewCountingFileSystem(
    const Tree& tree, ReadCounters& counters);

}  // namespace trommel::bench
