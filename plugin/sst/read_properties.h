// Reads an SST's properties from the file.
//
// RocksDB gives them only to those who hold a column family's handle, and a
// listener gets none. SstFileReader would load the whole index, and needs the
// file's comparator. This usually takes one small read.
#pragma once

#include <rocksdb/file_system.h>
#include <rocksdb/table_properties.h>

#include <cstdint>
#include <optional>
#include <string>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Fills the counts of entries and data blocks, the sizes of the data, index and
// filter, the column family's id and the policy's name. Nothing if the file is
// unreadable, damaged or not a block-based table.
std::optional<rocksdb::TableProperties> ReadTableProperties(
    rocksdb::FileSystem& file_system, const std::string& path,
    uint64_t file_bytes, const rocksdb::FileOptions& options);

}  // namespace trommel::plugin
