// The EventListener, and the process's list of the databases that have one.
#pragma once

#include <rocksdb/listener.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "plugin/budget/database.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// One listener may serve many databases, and needs no link to their policies.
std::unique_ptr<rocksdb::EventListener> NewListener();

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener);

// Older releases of RocksDB write a list of listeners to the OPTIONS file that
// they then read as none at all. There, this takes Trommel's out of the file if
// the application has a named one of its own.
void KeepListenersReadable(const rocksdb::DBOptions& options);

// Adds the database to the list if it has the listener, which alone can say
// when it closes.
std::shared_ptr<Database> FindOrAddDatabase(rocksdb::DB& db);

// Valid for as long as `lock` is held.
std::vector<const Database*> OpenDatabases(const BudgetLock& lock);

// RocksDB announces a file to the listeners, and then asks the policy for its
// builder on the same thread.
struct AnnouncedFile {
  // Weak, so that a thread of RocksDB's pool keeps nothing alive.
  std::weak_ptr<Store> store;
  uint64_t number = 0;
  int job_id = 0;
};

// Nothing if no listener announced this file.
std::optional<AnnouncedFile> TakeAnnouncedFile(
    const rocksdb::FilterBuildingContext& context);

}  // namespace trommel::plugin
