// RocksDB's failures as the commands' errors.
#pragma once

#include <rocksdb/status.h>

#include <string>
#include <string_view>

#include "tools/common/error.h"

namespace trommel::bench {

inline void Check(const rocksdb::Status& status, std::string_view context) {
  if (!status.ok()) {
    throw tools::Error(std::string(context) + ": " + status.ToString());
  }
}

}  // namespace trommel::bench
