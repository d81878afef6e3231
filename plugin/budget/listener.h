// The EventListener that tells the budget which files are live.
#pragma once

#include <rocksdb/listener.h>

#include <memory>

#include "plugin/budget/file_tracker.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

inline constexpr char kListenerName[] = "trommel";

// One listener may serve many databases, and needs no link to their policies.
std::unique_ptr<rocksdb::EventListener> NewListener();

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener);

// RocksDB announces a file to the listeners, and then asks the policy for its
// builder on the same thread. Returns the tracker of the file that this thread
// was last told of, or null if no listener knows that file's tree.
std::unique_ptr<FileTracker> TrackAnnouncedFile(
    const rocksdb::FilterBuildingContext& context);

}  // namespace trommel::plugin
