// What an SST file says about itself.
#pragma once

#include <cstdint>
#include <string>

#include "tools/sst/read/key_order.h"

namespace trommel::tools::sst {

inline constexpr char kBuiltinStoredName[] = "rocksdb.BuiltinBloomFilter";

struct TableFacts {
  // Entries other than range deletions.
  uint64_t keys = 0;
  // The keys and prefixes in the filter; with no filter, `keys`.
  uint64_t entries = 0;
  // With the index of its partitions.
  uint64_t filter_bytes = 0;
  // 0 unless the filter is partitioned.
  uint64_t partitions = 0;
  bool whole_keys = true;
  // These five may be empty.
  std::string prefix_extractor;
  std::string policy_name;
  // What the filter is stored under: its policy's CompatibilityName.
  std::string stored_name;
  // The same, if that is not one of the built-in names.
  std::string foreign_name;
  std::string family;
  KeyOrder order;
  // RocksDB records the largest sequence number from that release on.
  bool from_9_7_or_later = false;

  uint64_t file_bytes = 0;
  uint64_t data_blocks = 0;
  // Of all keys and values, before any compression.
  uint64_t raw_bytes = 0;
  // 0 if the index is one block.
  uint64_t index_partitions = 0;
  // With the index of its partitions, which has the second size.
  uint64_t index_bytes = 0;
  uint64_t top_level_index_bytes = 0;
};

}  // namespace trommel::tools::sst
