// An LSM tree grown by RocksDB's own flushes and compactions.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <memory>
#include <string>

#include "tests/support/database.h"

namespace trommel::test {

class GrownTree {
 public:
  // Few enough bits that a short run of lookups counts many false positives.
  static constexpr double kBitsPerKey = 7;
  static constexpr uint64_t kFlushKeys = 1500;

  // Option strings, applied over a scaled-down leveled tree.
  GrownTree(std::string options, std::string table_options);

  // With a new policy object, as after a restart.
  void Reopen();

  // Each writes the next flush's worth from `first`, flushes, and waits for the
  // compactions. Numbers are scattered over the key space unless `ascending`.
  void Put(uint64_t first);
  void Delete(uint64_t first);
  void Ingest(uint64_t first, uint64_t count);

  // Over the live files.
  double BitsPerKey();
  // False positives of missing keys, over the limit for these sorted runs.
  double WastedReadsOverLimit();

  bool ascending = false;
  Database db;

 private:
  std::string Key(uint64_t number) const;
  void Write(rocksdb::WriteBatch& batch);

  const std::string options_;
  const std::string table_options_;
  uint64_t keys_put_ = 0;
};

}  // namespace trommel::test
