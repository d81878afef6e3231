// Partitioned filters, which no shard of a block cache is too small for.
#pragma once

#include <rocksdb/table.h>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Partitions the filters and the index, unless that would lose keys or replace
// an index that the application chose. Returns whether they are partitioned.
inline bool PartitionIfSafe(rocksdb::BlockBasedTableOptions* table) {
  using Table = rocksdb::BlockBasedTableOptions;
  const bool has_plain_index =
      (table->index_type == Table::kBinarySearch ||
       table->index_type == Table::kTwoLevelIndexSearch) &&
      !HasUserDefinedIndex(*table);
  if (has_plain_index &&
      (table->whole_key_filtering || TROMMEL_PARTITIONS_PREFIXES_SAFELY)) {
    table->partition_filters = true;
    table->index_type = Table::kTwoLevelIndexSearch;
  }
  return table->partition_filters &&
         table->index_type == Table::kTwoLevelIndexSearch;
}

}  // namespace trommel::plugin
