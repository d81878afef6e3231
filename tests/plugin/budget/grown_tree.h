// An LSM tree grown by RocksDB's own flushes and compactions.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <memory>
#include <ostream>
#include <string>

#include "tests/support/database.h"

namespace trommel::test {

// How the budget comes to know the tree.
enum class Source { kListener, kInferred };

inline void PrintTo(Source source, std::ostream* out) {
  *out << (source == Source::kListener ? "Listener" : "Inferred");
}

inline constexpr char kCachedFilters[] = "cache_index_and_filter_blocks=true;";

class GrownTree {
 public:
  // Few enough bits that a short run of lookups counts many false positives.
  static constexpr double kBitsPerKey = 7;
  static constexpr uint64_t kFlushKeys = 1500;

  // Option strings, applied over a scaled-down leveled tree.
  GrownTree(Source source, std::string db_options, std::string table_options,
            std::string first_policy = "trommel:7");

  // With new policy and listener objects, as after a restart.
  void Reopen();

  // Each writes a flush's worth from `first`, flushes, and waits for the
  // compactions. Numbers are scattered over the key space unless `ascending`.
  void Put(uint64_t first);
  void Delete(uint64_t first);
  void Ingest(uint64_t first, uint64_t count);
  // Puts the next new keys, `flushes` times.
  void Grow(uint64_t flushes);

  std::string Key(uint64_t number) const;

  // Over the live files that have filters.
  double BitsPerKey();
  // Of the file with the highest number.
  double NewestBitsPerKey();
  // False positives of missing keys, over the limit for these sorted runs.
  double WastedReadsOverLimit();

  bool ascending = false;
  std::string policy;
  // Those that the database was last opened with.
  rocksdb::Options options;
  Database db;

 private:
  void Write(rocksdb::WriteBatch& batch);

  const Source source_;
  const std::string db_options_;
  const std::string table_options_;
  uint64_t keys_put_ = 0;
};

}  // namespace trommel::test
