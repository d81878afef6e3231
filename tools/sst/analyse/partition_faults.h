// Two faults of RocksDB's partitioned prefix filters that make reads miss keys.
// Both are in the file, and so outlast the options and release that wrote it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {

// The built-in policies write zero bytes for a partition in which no key has a
// prefix. Get does not consult it for such keys, but MultiGet rejects them all.
bool HasZeroBytePartition(const TableFile& table);

// SeekForPrev to just after a partition's last key consults the next partition,
// which must therefore hold that key's prefix. Before 9.5, RocksDB left it out
// of filters without whole keys. Returns up to `most` such prefixes, and reads
// a data block to confirm each. Throws Error.
std::vector<std::string> PrefixesLostToSeekForPrev(TableFile& table,
                                                   size_t most);

struct PartitionFaults {
  bool multi_get_misses = false;
  bool seek_for_prev_misses = false;
  // The file is of the kind that has the second fault, but cannot be tested.
  bool seek_for_prev_may_miss = false;
};

PartitionFaults FindPartitionFaults(TableFile& table);

}  // namespace trommel::tools::sst
