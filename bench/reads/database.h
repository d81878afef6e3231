// The benchmark's RocksDB options, and a database opened with them.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/file_system.h>
#include <rocksdb/table.h>

#include <cstdint>
#include <memory>
#include <string>

#include "bench/common/policies.h"
#include "bench/reads/settings.h"

namespace trommel::bench {

// One database of the comparison.
struct Contender {
  Policy policy;
  // Whether the filter holds rows, in place of whole keys.
  bool row_filter = false;
};

// What all contenders' options have in common. Sizes are scaled to the bytes of
// one flush, so that a small database has the levels of a large one.
rocksdb::Options SharedOptions(const Settings& settings, uint64_t flush_bytes);

rocksdb::BlockBasedTableOptions TableOptionsOf(const rocksdb::Options& options);

enum class DataCache { kOff, kOn };

// With a new policy object and a new cache, as after a restart.
rocksdb::Options ContenderOptions(const Settings& settings,
                                  const rocksdb::Options& shared,
                                  const Contender& contender,
                                  DataCache data_cache = DataCache::kOff);

class Database {
 public:
  // Throws Error.
  Database(rocksdb::Options options, const std::string& path,
           const std::shared_ptr<rocksdb::FileSystem>& file_system);

  rocksdb::DB& operator*() const { return *db_; }
  rocksdb::DB* operator->() const { return db_.get(); }

 private:
  // Outlives `db_`.
  std::unique_ptr<rocksdb::Env> env_;
  std::unique_ptr<rocksdb::DB> db_;
};

}  // namespace trommel::bench
