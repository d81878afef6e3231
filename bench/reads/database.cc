#include "bench/reads/database.h"

#include <rocksdb/cache.h>
#include <rocksdb/convenience.h>
#include <trommel/rocksdb.h>

#include "bench/common/open_db.h"
#include "bench/common/status.h"
#include "bench/reads/data_set.h"

namespace trommel::bench {
namespace {

constexpr size_t kUnlimitedBytes = size_t{1} << 36;

void SetShape(const Settings& settings, uint64_t flush_bytes,
              rocksdb::Options& options) {
  options.level_compaction_dynamic_level_bytes =
      settings.shape == TreeShape::kDynamic ||
      settings.shape == TreeShape::kAscending;
  options.max_bytes_for_level_base = 4 * flush_bytes;
  options.target_file_size_base = 16 * flush_bytes;
  switch (settings.shape) {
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

// A scene keeps the proportions of RocksDB's defaults.
void SetScene(const Scene& scene, uint64_t flush_bytes,
              rocksdb::Options& options,
              rocksdb::BlockBasedTableOptions& table) {
  options.compression = rocksdb::kNoCompression;
  options.target_file_size_base = 4 * flush_bytes;
  options.target_file_size_multiplier = 1;
  options.level0_file_num_compaction_trigger = 4;
  options.optimize_filters_for_hits = scene.hits;
  if (scene.cached || scene.partitioned) {
    options.max_open_files = 500;
    table.cache_index_and_filter_blocks = true;
    table.pin_l0_filter_and_index_blocks_in_cache = true;
  }
}

}  // namespace

rocksdb::Options SharedOptions(const Settings& settings, uint64_t flush_bytes) {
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
  SetShape(settings, flush_bytes, options);

  rocksdb::BlockBasedTableOptions table;
  // Its default differs between versions of RocksDB.
  table.optimize_filters_for_memory = false;
  if (settings.partitioned) {
    table.partition_filters = true;
    table.index_type = rocksdb::BlockBasedTableOptions::kTwoLevelIndexSearch;
  }
  if (settings.scene) SetScene(*settings.scene, flush_bytes, options, table);
  options.table_factory.reset(NewBlockBasedTableFactory(table));

  Register();
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  rocksdb::ColumnFamilyOptions family;
  Check(GetColumnFamilyOptionsFromString(config, options, settings.options,
                                         &family),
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

rocksdb::Options ContenderOptions(const Settings& settings,
                                  const rocksdb::Options& shared,
                                  const Contender& contender,
                                  DataCache data_cache) {
  rocksdb::Options options = shared;
  rocksdb::BlockBasedTableOptions table = TableOptionsOf(shared);
  if (contender.row_filter) {
    options.prefix_extractor = NewDelimiterPrefixExtractor(kRowDelimiter);
    table.whole_key_filtering = false;
  }

  // Partitions need a cache even when data blocks are kept out of it.
  size_t cache_bytes = 0;
  if (data_cache == DataCache::kOn) {
    cache_bytes = 64 << 20;
  } else if (settings.partition_cache_bytes) {
    cache_bytes = *settings.partition_cache_bytes;
    table.cache_index_and_filter_blocks = cache_bytes > 0;
  } else if (table.partition_filters || table.cache_index_and_filter_blocks) {
    cache_bytes = kUnlimitedBytes;
    table.metadata_cache_options.partition_pinning = rocksdb::PinningTier::kAll;
  }
  table.no_block_cache = cache_bytes == 0;
  table.block_cache =
      table.no_block_cache ? nullptr : rocksdb::NewLRUCache(cache_bytes);
  table.prepopulate_block_cache =
      rocksdb::BlockBasedTableOptions::PrepopulateBlockCache::kDisable;
  options.table_factory.reset(NewBlockBasedTableFactory(table));
  contender.policy.Install(options);
  return options;
}

Database::Database(rocksdb::Options options, const std::string& path,
                   const std::shared_ptr<rocksdb::FileSystem>& file_system)
    : env_(rocksdb::NewCompositeEnv(file_system)) {
  options.env = env_.get();
  Check(OpenDb(options, path, &db_),
        options.use_direct_reads ? path +
                                       " (--direct-io needs a --dir that "
                                       "supports it, and so does --pressure)"
                                 : path);
}

}  // namespace trommel::bench
