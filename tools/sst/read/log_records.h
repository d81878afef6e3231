// The records of a file in RocksDB's log format, such as the MANIFEST.
#pragma once

#include <functional>
#include <string_view>

#include "tools/common/byte_source.h"

namespace trommel::tools::sst {

// Streams them. An unfinished last record, which a running database may be
// writing, is left out. Throws Error at any other damage.
void ForEachLogRecord(ByteSource& file,
                      const std::function<void(std::string_view)>& visit);

}  // namespace trommel::tools::sst
