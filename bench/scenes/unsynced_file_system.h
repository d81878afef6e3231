// A file system for throwaway databases.
#pragma once

#include <rocksdb/file_system.h>

#include <memory>

namespace trommel::bench {

// Skips every sync. A load of many small flushes would otherwise time the
// disk's round trips, and not the building of filters.
std::shared_ptr<rocksdb::FileSystem> NewUnsyncedFileSystem();

}  // namespace trommel::bench
