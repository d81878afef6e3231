// Writing to a database's info log.
#pragma once

#include <rocksdb/env.h>

#include <new>
#include <string>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// `logger` may be null. The message is lost if the logger runs out of memory.
inline void LogError(rocksdb::Logger* logger, const char* message) {
  try {
    rocksdb::Error(logger, "[trommel] %s", message);
  } catch (const std::bad_alloc&) {
    return;
  }
}

// For what works, but not as well as it could.
inline void LogWarning(rocksdb::Logger* logger, const std::string& message) {
  rocksdb::Warn(logger, "[trommel] %s", message.c_str());
}

}  // namespace trommel::plugin
