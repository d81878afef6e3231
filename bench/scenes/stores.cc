#include "bench/scenes/stores.h"

#include <rocksdb/cache.h>
#include <rocksdb/convenience.h>
#include <trommel/rocksdb.h>

#include <algorithm>
#include <filesystem>

#include "bench/common/open_db.h"
#include "bench/common/status.h"
#include "bench/scenes/unsynced_file_system.h"
#include "plugin/rocksdb_version.h"

namespace trommel::bench {
namespace {

constexpr size_t kUnlimitedBytes = size_t{1} << 36;

void SetShape(const Scene& scene, uint64_t flush_bytes,
              rocksdb::Options& options) {
  options.level_compaction_dynamic_level_bytes =
      scene.shape == TreeShape::kDynamic ||
      scene.shape == TreeShape::kAscending;
  options.max_bytes_for_level_base = 4 * flush_bytes;
  options.target_file_size_base = 16 * flush_bytes;
  switch (scene.shape) {
    case TreeShape::kFixed:
      options.disable_auto_compactions = true;
      break;
    case TreeShape::kDynamic:
    case TreeShape::kStatic:
    case TreeShape::kAscending:
      options.target_file_size_base = 2 * flush_bytes;
      options.target_file_size_multiplier = 2;
      break;
    case TreeShape::kUniversal:
      options.compaction_style = rocksdb::kCompactionStyleUniversal;
      // The most sorted runs, in this style. The other shapes have about six.
      options.level0_file_num_compaction_trigger = 6;
      break;
    case TreeShape::kFifo:
      options.compaction_style = rocksdb::kCompactionStyleFIFO;
      options.compaction_options_fifo.max_table_files_size =
          16 * flush_bytes + (16 << 10);
      break;
  }
}

std::shared_ptr<rocksdb::Cache> NewClockCache(size_t bytes) {
#if TROMMEL_ROCKSDB_AT_LEAST(8, 7)
  return rocksdb::HyperClockCacheOptions(bytes, 0, 0).MakeSharedCache();
#elif TROMMEL_ROCKSDB_AT_LEAST(7, 7)
  // Its table cannot grow, so it must expect small entries.
  return rocksdb::HyperClockCacheOptions(bytes, 1024, 0).MakeSharedCache();
#else
  static_cast<void>(bytes);
  throw tools::Error("--scene: clock needs RocksDB 7.7 or later");
#endif
}

// Null for none.
std::shared_ptr<rocksdb::Cache> NewBlockCache(
    const Scene& scene, const rocksdb::BlockBasedTableOptions& table) {
  constexpr double kHighPriorityShare = 0.8;
  constexpr int kMostShardBits = 19;
  const size_t bytes = scene.CacheBytes();
  int shard_bits = 0;
  switch (scene.cache.kind) {
    case Cache::Kind::kNone:
      return table.partition_filters || table.cache_index_and_filter_blocks
                 ? rocksdb::NewLRUCache(kUnlimitedBytes)
                 : nullptr;
    case Cache::Kind::kDefault:
      return bytes == 0 ? nullptr : rocksdb::NewLRUCache(bytes);
    case Cache::Kind::kClock:
      return NewClockCache(bytes);
    case Cache::Kind::kSmallShards:
      while (shard_bits < kMostShardBits &&
             (bytes >> shard_bits) >= 4 * scene.keys / scene.flushes) {
        ++shard_bits;
      }
      break;
    case Cache::Kind::kLru:
      break;
  }
  return rocksdb::NewLRUCache(bytes, shard_bits, false, kHighPriorityShare);
}

// With a new cache, and no filter policy yet.
rocksdb::BlockBasedTableOptions WithCache(
    const Scene& scene, rocksdb::BlockBasedTableOptions table) {
  table.block_cache = NewBlockCache(scene, table);
  table.no_block_cache = table.block_cache == nullptr;
  table.cache_index_and_filter_blocks |= scene.filters_in_cache;
  table.cache_index_and_filter_blocks &= !table.no_block_cache;
  if (scene.cache.kind == Cache::Kind::kNone) {
    table.metadata_cache_options.partition_pinning = rocksdb::PinningTier::kAll;
  }
  table.prepopulate_block_cache =
      rocksdb::BlockBasedTableOptions::PrepopulateBlockCache::kDisable;
  return table;
}

// Sets a new policy object, and keeps the other table options.
void Install(const Scene& scene, const StorePolicy& store,
             rocksdb::Options& options) {
  rocksdb::BlockBasedTableOptions table = TableOptionsOf(options);
  options.optimize_filters_for_hits |= store.optimize_for_hits;
  if (store.policy.has_listener()) {
    Check(Configure(&options, store.policy.text), store.policy.name);
    if (scene.may_partition) return;
    table.filter_policy = TableOptionsOf(options).filter_policy;
  } else {
    table.filter_policy = store.policy.Create();
  }
  options.table_factory.reset(NewBlockBasedTableFactory(table));
}

}  // namespace

rocksdb::Options SharedOptions(const Scene& scene, uint64_t flush_bytes) {
  rocksdb::Options options;
  options.create_if_missing = true;
  options.compression = rocksdb::kZSTD;
  // Its first fast level: level 1 would add a quarter to the load.
  options.compression_opts.level = -1;
  options.info_log_level = rocksdb::WARN_LEVEL;
  options.allow_fallocate = false;
  // Only the loader decides when to flush.
  options.write_buffer_size = kUnlimitedBytes;
  // Lets the memtable make use of keys that arrive in order.
  options.allow_concurrent_memtable_write = false;
  options.create_missing_column_families = true;
  options.optimize_filters_for_hits = scene.optimize_for_hits;
  options.max_open_files = scene.max_open_files;
  SetShape(scene, flush_bytes, options);

  rocksdb::BlockBasedTableOptions table;
  // Its default differs between versions of RocksDB.
  table.optimize_filters_for_memory = false;
  if (scene.partitioned) {
    table.partition_filters = true;
    table.index_type = rocksdb::BlockBasedTableOptions::kTwoLevelIndexSearch;
  }
  // These scenes keep the proportions of RocksDB's defaults.
  if (scene.form == Scene::Form::kGrowing) {
    options.compression = rocksdb::kNoCompression;
    options.target_file_size_base = 4 * flush_bytes;
    options.target_file_size_multiplier = 1;
    options.level0_file_num_compaction_trigger = 4;
    table.pin_l0_filter_and_index_blocks_in_cache = scene.filters_in_cache;
  }
  options.table_factory.reset(NewBlockBasedTableFactory(table));

  Register();
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  rocksdb::ColumnFamilyOptions family;
  Check(
      GetColumnFamilyOptionsFromString(config, options, scene.options, &family),
      "--options");
  rocksdb::Options shared(options, family);
  if (TableOptionsOf(shared).filter_policy != nullptr) {
    throw tools::Error("--options: give the filter policy with --policy");
  }
  return shared;
}

rocksdb::BlockBasedTableOptions TableOptionsOf(
    const rocksdb::Options& options) {
  const auto* table =
      options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  if (table == nullptr) {
    throw tools::Error("--options: only block-based tables have filters");
  }
  return *table;
}

Stores::Stores(const Scene& scene, const rocksdb::Options& shared,
               const Contender& contender, const std::string& path)
    : env_(rocksdb::NewCompositeEnv(NewUnsyncedFileSystem())) {
  rocksdb::Options base = shared;
  base.env = env_.get();
  rocksdb::BlockBasedTableOptions table =
      WithCache(scene, TableOptionsOf(shared));
  if (contender.row_filter) {
    base.prefix_extractor = NewDelimiterPrefixExtractor(kRowDelimiter);
    table.whole_key_filtering = false;
  }
  base.table_factory.reset(NewBlockBasedTableFactory(table));
  std::filesystem::create_directories(path);

  // The first store of a database is its default column family.
  const size_t each = scene.databases ? 1 : scene.stores.size();
  for (size_t first = 0; first < scene.stores.size(); first += each) {
    rocksdb::DBOptions db_options = base;
    std::vector<rocksdb::ColumnFamilyDescriptor> families;
    for (size_t i = first; i < first + each; ++i) {
      rocksdb::Options options(db_options, base);
      Install(scene, contender.stores[i], options);
      db_options = static_cast<const rocksdb::DBOptions&>(options);
      families.emplace_back(
          i == first ? rocksdb::kDefaultColumnFamilyName : scene.stores[i].name,
          options);
    }
    const std::string db_path =
        scene.databases ? path + "/" + scene.stores[first].name : path;
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    Check(OpenDb(db_options, db_path, families, &handles,
                 &databases_.emplace_back()),
          db_path);
    for (rocksdb::ColumnFamilyHandle* handle : handles) {
      families_.emplace_back(handle);
      stores_.push_back({databases_.back().get(), handle});
    }
  }
}

}  // namespace trommel::bench
