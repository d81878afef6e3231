// The options that bear on filters, as an OPTIONS file spells them.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "tools/sst/read/host.h"

namespace trommel::tools::sst {

// Major, minor and patch.
using RocksDbVersion = std::array<int, 3>;

std::string FormatVersion(const RocksDbVersion& version);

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
  // Which files keep a kind of block in the cache for as long as they are open.
  enum class Pinning { kNone, kFlushed, kAll };

  Policy policy() const;
  // The policy's id without its arguments.
  std::string PolicyName() const {
    return policy_id.substr(0, policy_id.find(':'));
  }
  // Before 9.5, partitions that hold only prefixes can lose rows.
  bool CanBePartitioned() const {
    return !Partitions() && !has_special_index &&
           (whole_key_filtering || !WrittenBefore({9, 5}));
  }
  bool Partitions() const { return partition_filters && two_level_index; }
  // False if the version is unknown.
  bool WrittenBefore(const RocksDbVersion& version) const {
    return rocksdb_version && *rocksdb_version < version;
  }
  bool CanLoadTrommel() const { return !WrittenBefore({7, 0, 3}); }

  // The whole value, and the id in it. Both are empty if there is no policy.
  std::string policy_text;
  std::string policy_id;
  // RocksDB has created this policy, or it would not have recorded it.
  bool policy_is_recorded = true;
  // As files record it. May be empty.
  std::string prefix_extractor;
  bool block_based = true;
  bool whole_key_filtering = true;
  bool optimize_filters_for_hits = false;
  bool partition_filters = false;
  bool two_level_index = false;
  // One that the two-level index cannot stand in for.
  bool has_special_index = false;
  bool cache_index_and_filter_blocks = false;
  bool high_priority = true;
  bool decouple_partitioned_filters = false;
  Pinning top_level_pinning = Pinning::kAll;
  Pinning partition_pinning = Pinning::kNone;
  Pinning unpartitioned_pinning = Pinning::kNone;
  uint64_t block_size = 4096;
  uint64_t metadata_block_size = 4096;
  uint64_t write_buffer_size = 64 << 20;

  // The rest is the same for all column families. 0 means no limit.
  uint64_t max_open_files = 0;
  uint64_t table_cache_shard_bits = 6;
  std::string db_log_dir;
  // Where the options alone show it.
  Host host = Host::kRocksDb;
  // Of the RocksDB that wrote the file.
  std::optional<RocksDbVersion> rocksdb_version;
};

// By column family.
using OptionsFile = std::map<std::string, FamilyOptions>;

// Throws Error.
OptionsFile ReadOptionsFile(const std::string& path);

// Options that the user names in place of a database's `own`, completed with
// what those prove.
OptionsFile InPlaceOf(const OptionsFile& own, OptionsFile named);

// The database's newest OPTIONS file. Throws Error.
OptionsFile ReadLatestOptions(const std::string& directory);

}  // namespace trommel::tools::sst
