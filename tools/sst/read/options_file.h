// The options that bear on filters, as an OPTIONS file spells them.
//
// RocksDB's own loader silently drops a policy that it cannot create, and
// turns off settings that contradict each other: the very things to report.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>

namespace trommel::tools::sst {

struct FamilyOptions {
  enum class Policy {
    kNone,
    // What RocksDB puts in place of a built-in policy whose size it has lost:
    // it reads filters, and builds none.
    kReadOnly,
    kBuiltin,
    kTrommel,
    kOther,
  };

  Policy policy = Policy::kNone;
  // Both may be empty. The second is as files record it.
  std::string policy_text;
  std::string prefix_extractor;
  bool block_based = true;
  bool whole_key_filtering = true;
  bool optimize_filters_for_hits = false;
  bool partition_filters = false;
  bool two_level_index = false;
  bool cache_index_and_filter_blocks = false;
  uint64_t metadata_block_size = 4096;
  // Major and minor, of the RocksDB that wrote the file.
  std::optional<std::pair<int, int>> rocksdb_version;

  bool Partitions() const { return partition_filters && two_level_index; }
};

// By column family.
using OptionsFile = std::map<std::string, FamilyOptions>;

// Throws Error.
OptionsFile ReadOptionsFile(const std::string& path);

// The database's newest OPTIONS file. Throws Error.
OptionsFile ReadLatestOptions(const std::string& directory);

}  // namespace trommel::tools::sst
