// Reads the size of an SST's filter from the file.
//
// RocksDB gives table properties only to those who hold a column family's
// handle, and a listener gets none. SstFileReader would load the whole index,
// and needs the file's comparator. This takes three small reads.
#pragma once

#include <rocksdb/file_system.h>

#include <cstdint>
#include <optional>
#include <string>

#include "plugin/budget/live_file.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// From the properties of the same names. A file without a filter has no filter
// entries, and neither has one from RocksDB before 6.22.
FilterSize FilterSizeOf(uint64_t num_entries, uint64_t num_filter_entries,
                        uint64_t filter_size);

// Nothing if the file cannot be read, or is not a block-based table.
std::optional<FilterSize> ReadFilterSize(rocksdb::FileSystem& file_system,
                                         const std::string& path,
                                         uint64_t file_bytes);

}  // namespace trommel::plugin
