// A scene: all that one benchmark loads, looks up and measures.
#pragma once

#include <rocksdb/db.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bench/common/work_dir.h"
#include "tools/common/key_reader.h"

namespace trommel::bench {

enum class TreeShape {
  kFixed,
  kDynamic,
  kStatic,
  kUniversal,
  kAscending,
  kFifo
};
inline constexpr std::array<const char*, 6> kShapeNames = {
    "fixed", "dynamic", "static", "universal", "ascending", "fifo"};

enum class Workload { kRows, kColumns, kMixed, kMultiGet };
inline constexpr std::array<const char*, 4> kWorkloadNames = {
    "rows", "columns", "mixed", "multiget"};

inline const char* NameOf(TreeShape shape) {
  return kShapeNames[static_cast<size_t>(shape)];
}
inline const char* NameOf(Workload workload) {
  return kWorkloadNames[static_cast<size_t>(workload)];
}

// A column family, or a database.
struct Store {
  std::string name = "default";
  double key_share = 1;
  double lookup_share = 1;
  // Of its own lookups.
  double found_share = 0;
  // Whether 80% of its lookups fall in a tenth of the key range.
  bool skew = false;
  // In place of `lookup_share`, during the late flushes.
  std::optional<double> late_lookup_share = {};
};

// The block cache, which all stores share.
struct Cache {
  enum class Kind {
    // No data block is kept. Partitions stay in memory.
    kNone,
    // RocksDB's LRU cache with its default options.
    kDefault,
    // These two have one shard.
    kLru,
    kClock,
    // LRU, with less than a byte in a shard for each key of a file.
    kSmallShards
  };

  Kind kind = Kind::kNone;
  // Its size is the sum of these.
  uint64_t bytes = 0;
  double bytes_per_key = 0;
};

struct OpenStore {
  rocksdb::DB* db;
  rocksdb::ColumnFamilyHandle* family;
};

// The defaults are those of the scene "tree".
struct Scene {
  // When the lookups run, and so what is reported.
  enum class Form {
    // After the load, with no block cache.
    kTree,
    // After the load, with each of `cache_sweep`.
    kPressure,
    // During the load. With `direct_io` they are also timed after it.
    kGrowing
  };

  // The late flushes hold the checkpoints. They follow a restart or a shift,
  // and are the ones that `cold` confines.
  size_t FirstLateFlush() const;
  uint64_t CacheBytes() const;

  std::string name = "tree";
  Form form = Form::kTree;

  // Any name that --policy takes. Empty means `default_policies`.
  std::vector<std::string> policies;
  std::vector<std::string> (*default_policies)(double bits_per_key) = nullptr;
  double bits_per_key = 10;
  // Whether Trommel's policies get their listener.
  bool listener = true;

  // The keys are generated, unless there is a file.
  uint64_t keys = 2'000'000;
  // If not empty, keys begin with this and the number of one of 20 tenants.
  std::string tenant_prefix;
  std::optional<std::string> keys_file;
  tools::KeyFormat key_format = tools::KeyFormat::kLines;
  uint64_t value_bytes = 16;
  uint64_t seed = 1;

  std::vector<Store> stores = {Store()};
  // Whether the stores are databases, or the column families of one.
  bool databases = false;

  TreeShape shape = TreeShape::kFixed;
  // Leaves three files in level 0, and levels of 4, 32 and 320 flushes.
  uint32_t flushes = 359;
  double late_share = 0;
  uint32_t reopens = 0;
  // Zero means never.
  uint32_t ingest_every = 0;
  // Of older keys, for each new key written.
  double overwrites = 0;
  double deletes = 0;
  // docs/benchmarks.md describes the words of these names.
  bool restart = false;
  bool cold = false;
  bool window = false;
  bool shift = false;
  bool rewrite = false;

  Cache cache;
  bool filters_in_cache = false;
  bool partitioned = false;
  // Whether trommel::Configure may partition filters that the scene does not.
  bool may_partition = false;
  bool optimize_for_hits = false;
  int max_open_files = -1;
  // Further options, as a RocksDB option string.
  std::string options;

  Workload workload = Workload::kRows;
  // Whether older keys are found more often, by Zipf's law. Skew then applies
  // to missing keys only.
  bool zipf = false;
  uint32_t lookups_per_flush = 0;
  uint32_t checkpoints = 1;
  // Whether a checkpoint warms the cache and then counts lookups of its own, in
  // place of those that follow its flush.
  bool warm_checkpoints = false;
  // In each measurement. Without it, as many as a precise count needs.
  std::optional<uint64_t> lookups;
  // For Workload::kMixed.
  double hit_share = 0.5;
  // For Workload::kMultiGet.
  uint32_t batch = 32;
  bool direct_io = false;
  // For Form::kPressure: the cache's sizes, in bytes per key.
  std::vector<double> cache_sweep = {0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5};

  // For tests. It gets all the stores, on the thread that plays a policy.
  std::function<void(const std::vector<OpenStore>&)> before_checkpoint;

  // Policies loaded at once. Zero means one for each core.
  uint32_t jobs = 0;
  Workspace workspace;
};

// Applies "tree", "pressure", or words joined by '+', to `base`. Throws Error.
Scene ParseScene(const std::string& words, Scene base = {});

// All the words, separated by commas.
std::string SceneWords();

}  // namespace trommel::bench
