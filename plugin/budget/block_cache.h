// What a block cache has room for.
#pragma once

#include <rocksdb/write_buffer_manager.h>

#include <cstddef>
#include <memory>
#include <set>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Its capacity, less what these managers may charge to it for memtables. Any of
// them may be null.
double BytesForBlocks(
    const rocksdb::Cache& cache,
    const std::set<std::shared_ptr<rocksdb::WriteBufferManager>>& managers);

// A block that is larger than this is evicted as soon as it has been used.
size_t ShardBytes(const rocksdb::Cache& cache);

}  // namespace trommel::plugin
