// Waits for a tree to settle, on every supported RocksDB.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <optional>

#include "plugin/rocksdb_version.h"

namespace trommel::bench {

// A pause waits for the work in hand, and continuing schedules the next. So
// the tree is settled once a round changes nothing. The "compaction pending"
// property would not do: under universal compaction it may stay set for ever.
inline rocksdb::Status AwaitCompactions(
    rocksdb::DB& db, rocksdb::ColumnFamilyHandle* family = nullptr) {
  if (family == nullptr) family = db.DefaultColumnFamily();
  std::optional<uint64_t> previous;
  while (true) {
    uint64_t version = 0;
    rocksdb::Status status = db.PauseBackgroundWork();
    if (!status.ok()) return status;
    db.GetIntProperty(
        family, rocksdb::DB::Properties::kCurrentSuperVersionNumber, &version);
    status = db.ContinueBackgroundWork();
    if (!status.ok() || version == previous) return status;
    previous = version;
  }
}

}  // namespace trommel::bench
