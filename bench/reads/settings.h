// What one run of trommel-bench measures.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bench/common/work_dir.h"
#include "bench/reads/scene.h"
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

struct Settings {
  // Empty means the default policies.
  std::vector<std::string> policies;
  double bits_per_key = 10;
  // Whether Trommel's policies get their listener.
  bool listener = true;

  // Generated, unless there is a file.
  uint64_t keys = 2'000'000;
  std::optional<std::string> keys_file;
  tools::KeyFormat key_format = tools::KeyFormat::kLines;
  uint64_t value_bytes = 16;
  uint64_t seed = 1;

  TreeShape shape = TreeShape::kFixed;
  // Leaves three files in level 0, and levels of 4, 32 and 320 flushes.
  uint32_t flushes = 359;
  uint32_t reopens = 0;
  // Zero means never.
  uint32_t ingest_every = 0;
  // Of older keys, for each new key written.
  double overwrites = 0;
  double deletes = 0;
  bool partitioned = false;
  // Without it, partitions stay in memory.
  std::optional<uint64_t> partition_cache_bytes;
  // Column family options, as a RocksDB option string.
  std::string options;

  Workload workload = Workload::kRows;
  // Without it, as many as a precise count needs.
  std::optional<uint64_t> lookups;
  // For kMixed.
  double hit_share = 0.5;
  // For kMultiGet.
  uint32_t batch = 32;
  bool direct_io = false;

  // For the benchmark under memory pressure: the block cache's sizes.
  std::vector<double> cache_bytes_per_key = {0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5};

  // With a scene, lookups run during the load, and `workload` is unused.
  std::optional<Scene> scene;
  uint32_t lookups_per_flush = 2'000;
  uint32_t checkpoints = 8;

  // Databases loaded at once. Zero means one for each core.
  uint32_t jobs = 0;
  Workspace workspace;
};

}  // namespace trommel::bench
