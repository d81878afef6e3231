// The EventListener that tells the budget which files are live.
#pragma once

#include <rocksdb/listener.h>

#include <memory>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

inline constexpr char kListenerName[] = "trommel";

// One listener may serve many databases, and needs no link to their policies.
std::unique_ptr<rocksdb::EventListener> NewListener();

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener);

}  // namespace trommel::plugin
