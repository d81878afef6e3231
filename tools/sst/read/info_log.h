// What a database's info log says, and its MANIFEST and OPTIONS files do not.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace trommel::tools::sst {

// A HyperClockCache has a fixed table if it was given an
// estimated_entry_charge, and otherwise one that grows.
enum class CacheKind { kLru, kFixedClock, kAutoClock };

struct BlockCache {
  // What RocksDB chooses when the application does not.
  int DefaultShardBits() const;
  uint64_t ShardBytes() const { return bytes >> shard_bits; }

  // The same for all column families and databases that share the cache.
  std::string id;
  uint64_t bytes = 0;
  int shard_bits = 0;
  CacheKind kind = CacheKind::kLru;
  double high_priority_ratio = 0.5;
  // Its size is from the command line.
  bool is_given = false;
};

struct InfoLog {
  // The log describes only the first ten column families, and at a quiet log
  // level it does not name them. Any other is taken to use the default one's.
  std::optional<BlockCache> CacheOf(const std::string& family) const;

  std::map<std::string, BlockCache> caches;
  // The database's own directory and its db_paths, as they were at the time.
  std::vector<std::string> directories;
};

// Empty if there is no log. `db_log_dir` is that option's value.
InfoLog ReadInfoLog(const std::string& database, const std::string& db_log_dir);

}  // namespace trommel::tools::sst
