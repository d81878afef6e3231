// A scene's RocksDB options, and its stores opened with them.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/table.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "bench/scenes/stage.h"

namespace trommel::bench {

// What all contenders' options have in common. Sizes are scaled to the bytes of
// one flush, so that a small database has the levels of a large one.
rocksdb::Options SharedOptions(const Scene& scene, uint64_t flush_bytes);

rocksdb::BlockBasedTableOptions TableOptionsOf(const rocksdb::Options& options);

// Open stores, with new policy objects and a new cache, as after a restart.
class Stores {
 public:
  // Takes the stores and the cache from `scene`. Throws Error.
  Stores(const Scene& scene, const rocksdb::Options& shared,
         const Contender& contender, const std::string& path);

  // In the order of Scene::stores.
  const std::vector<OpenStore>& all() const { return stores_; }

 private:
  // Each outlives those below it.
  std::unique_ptr<rocksdb::Env> env_;
  std::vector<std::unique_ptr<rocksdb::DB>> databases_;
  std::vector<std::unique_ptr<rocksdb::ColumnFamilyHandle>> families_;
  std::vector<OpenStore> stores_;
};

}  // namespace trommel::bench
