// DB::Open into a unique_ptr, on every supported RocksDB.
#pragma once

#include <rocksdb/db.h>

#include <memory>
#include <string>
#include <vector>

#include "plugin/rocksdb_version.h"

namespace trommel::bench {

// Calls `open` with the kind of result pointer that this RocksDB takes.
template <typename Open>
rocksdb::Status OpenInto(std::unique_ptr<rocksdb::DB>* db, Open open) {
  db->reset();
#if TROMMEL_ROCKSDB_AT_LEAST(11, 0)
  return open(db);
#else
  rocksdb::DB* opened = nullptr;
  rocksdb::Status status = open(&opened);
  db->reset(opened);
  return status;
#endif
}

inline rocksdb::Status OpenDb(const rocksdb::Options& options,
                              const std::string& path,
                              std::unique_ptr<rocksdb::DB>* db) {
  return OpenInto(
      db, [&](auto* into) { return rocksdb::DB::Open(options, path, into); });
}

inline rocksdb::Status OpenDb(
    const rocksdb::DBOptions& options, const std::string& path,
    const std::vector<rocksdb::ColumnFamilyDescriptor>& families,
    std::vector<rocksdb::ColumnFamilyHandle*>* handles,
    std::unique_ptr<rocksdb::DB>* db) {
  return OpenInto(db, [&](auto* into) {
    return rocksdb::DB::Open(options, path, families, handles, into);
  });
}

}  // namespace trommel::bench
