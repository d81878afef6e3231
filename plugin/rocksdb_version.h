// Everything in the plugin that differs between RocksDB versions.
//
// RocksDB does not install the header that defines FilterBitsBuilder and
// FilterBitsReader, so outside its tree they are declared here. The order of
// the virtual functions must be RocksDB's: a wrong one corrupts silently.
// tests/plugin/layout compares the two.
#pragma once

#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/slice.h>
#include <rocksdb/status.h>
#include <rocksdb/table.h>
#include <rocksdb/version.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#define TROMMEL_ROCKSDB_AT_LEAST(major, minor) \
  (ROCKSDB_MAJOR * 1000 + ROCKSDB_MINOR >= (major)*1000 + (minor))

#define TROMMEL_HAS_ADD_KEY_AND_ALT TROMMEL_ROCKSDB_AT_LEAST(9, 6)
// Whether DB::SetOptions can change the table options.
#define TROMMEL_HAS_MUTABLE_TABLE_OPTIONS TROMMEL_ROCKSDB_AT_LEAST(9, 8)
#define TROMMEL_HAS_CALCULATE_SPACE TROMMEL_ROCKSDB_AT_LEAST(10, 9)
// Earlier releases leave a prefix out of some partitions of a filter that has
// no whole keys, and SeekForPrev then misses rows.
#define TROMMEL_PARTITIONS_PREFIXES_SAFELY TROMMEL_ROCKSDB_AT_LEAST(9, 5)
// Whether an OPTIONS file with two listeners can be read back. 11.1 cannot.
#define TROMMEL_READS_LISTS_OF_LISTENERS TROMMEL_ROCKSDB_AT_LEAST(11, 8)

#if TROMMEL_ROCKSDB_AT_LEAST(8, 0)
#include <rocksdb/advanced_cache.h>
#endif

// For functions that every builder has, and only some interfaces.
#if TROMMEL_HAS_ADD_KEY_AND_ALT
#define TROMMEL_OVERRIDE_FROM_9_6 override
#else
#define TROMMEL_OVERRIDE_FROM_9_6
#endif
#if TROMMEL_HAS_CALCULATE_SPACE
#define TROMMEL_OVERRIDE_FROM_10_9 override
#else
#define TROMMEL_OVERRIDE_FROM_10_9
#endif

#if !TROMMEL_ROCKSDB_AT_LEAST(7, 1) && (ROCKSDB_MAJOR < 7 || ROCKSDB_PATCH < 3)
#error "Trommel needs RocksDB 7.0.3 or later."
#endif

#ifdef TROMMEL_IN_TREE
#include "table/block_based/filter_policy_internal.h"
#else

#if TROMMEL_ROCKSDB_AT_LEAST(12, 0) && !defined(TROMMEL_ALLOW_UNKNOWN_ROCKSDB)
#error \
    "Trommel knows the filter interface of RocksDB 7.0.3 to 11.x, and a wrong guess would corrupt filters. Configure with -DTROMMEL_ALLOW_UNKNOWN_ROCKSDB=ON -DROCKSDB_SOURCE_DIR=<its source>, and use the result only if the test trommel_layout passes."
#endif

namespace ROCKSDB_NAMESPACE {

class FilterBitsBuilder {
 public:
  virtual ~FilterBitsBuilder() = default;
  virtual void AddKey(const Slice& key) = 0;
#if TROMMEL_HAS_ADD_KEY_AND_ALT
  virtual void AddKeyAndAlt(const Slice& key, const Slice& alt) = 0;
#endif
  virtual size_t EstimateEntriesAdded() = 0;
  virtual Slice Finish(std::unique_ptr<const char[]>* owner) = 0;
  virtual Slice Finish(std::unique_ptr<const char[]>* owner,
                       Status* /*status*/) {
    return Finish(owner);
  }
  virtual Status MaybePostVerify(const Slice& /*block*/) {
    return Status::OK();
  }
  virtual size_t ApproximateNumEntries(size_t bytes) = 0;
#if TROMMEL_HAS_CALCULATE_SPACE
  virtual size_t CalculateSpace(size_t entries) = 0;
  virtual double EstimatedFpRate(size_t entries, size_t bytes) = 0;
#endif
};

class FilterBitsReader {
 public:
  virtual ~FilterBitsReader() = default;
  virtual bool MayMatch(const Slice& key) = 0;
  virtual void MayMatch(int count, Slice** keys, bool* answers) {
    for (int i = 0; i < count; ++i) answers[i] = MayMatch(*keys[i]);
  }
};

}  // namespace ROCKSDB_NAMESPACE

#endif  // TROMMEL_IN_TREE

namespace ROCKSDB_NAMESPACE {

// The class behind DB::GetRootDB, whose only base is DB. This one function is
// not virtual, so a release without it fails to link.
class DBImpl {
 public:
  std::unique_ptr<ColumnFamilyHandle> GetColumnFamilyHandleUnlocked(
      uint32_t column_family_id);
};

}  // namespace ROCKSDB_NAMESPACE

namespace trommel {

// A build of RocksDB may rename its namespace.
namespace rocksdb = ::ROCKSDB_NAMESPACE;

namespace plugin {

// Fails if the RocksDB in this process may have another interface than the one
// whose headers the plugin was compiled with.
inline rocksdb::Status CheckLoadedRocksDb() {
  const std::string compiled =
      std::to_string(ROCKSDB_MAJOR) + "." + std::to_string(ROCKSDB_MINOR);
  const std::string loaded =
      rocksdb::GetRocksVersionAsString(/*with_patch=*/false);
  if (loaded == compiled) return rocksdb::Status::OK();
  return rocksdb::Status::InvalidArgument(
      "trommel: the plugin was built for RocksDB " + compiled + ", but " +
      loaded + " is loaded; rebuild it for that version");
}

// Null if there is no such column family. RocksDB gives a family's options, and
// compacts its files, only for those who hold a handle, and has no public way
// to get one.
inline std::unique_ptr<rocksdb::ColumnFamilyHandle> NewFamilyHandle(
    rocksdb::DB& db, uint32_t id) {
  return reinterpret_cast<rocksdb::DBImpl*>(db.GetRootDB())
      ->GetColumnFamilyHandleUnlocked(id);
}

// If so, RocksDB has every file's properties in memory.
inline bool KeepsAllFilesOpen(const rocksdb::DBOptions& options) {
#if TROMMEL_ROCKSDB_AT_LEAST(11, 1)
  if (options.open_files_async) return false;
#endif
  return options.max_open_files == -1;
}

// Older releases give the output the temperature of its level.
inline void KeepTemperature(
    [[maybe_unused]] rocksdb::Temperature temperature,
    [[maybe_unused]] rocksdb::CompactionOptions& options) {
#if TROMMEL_ROCKSDB_AT_LEAST(10, 8)
  options.output_temperature_override = temperature;
#endif
}

inline bool HasUserDefinedIndex(
    [[maybe_unused]] const rocksdb::BlockBasedTableOptions& table) {
#if TROMMEL_ROCKSDB_AT_LEAST(10, 5)
  return table.user_defined_index_factory != nullptr;
#else
  return false;
#endif
}

}  // namespace plugin
}  // namespace trommel
