// One column family of one open database: its files and its lookups.
#pragma once

#include <rocksdb/table.h>
#include <rocksdb/write_buffer_manager.h>

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/budget/budget.h"
#include "plugin/budget/live_file.h"
#include "plugin/budget/miss_model.h"
#include "plugin/budget/price.h"
#include "plugin/budget/sampler.h"

namespace trommel::plugin {

class Pool;

// Guards every Database, Store and Pool of the process. No reader takes it. It
// is never held during I/O or a call to a database, nor while all of a sample
// is sorted.
std::mutex& BudgetMutex();
using BudgetLock = std::unique_lock<std::mutex>;

// Whether to plan again. Planning takes time in proportion to the files, so on
// average this leaves each change a constant share of it.
inline bool IsPlanStale(double changes, double files) {
  constexpr double kFilesPerChange = 32;
  return changes * kFilesPerChange >= files;
}

// A flush or compaction that is under way.
struct Job {
  bool is_flush = false;
  // By file number.
  std::vector<uint64_t> inputs;
  double input_bytes = 0;
  // What it has built so far, less what it replaces.
  double added_entries = 0;
  double added_bytes = 0;
  // Of its inputs that lie above its output level.
  double entries_from_above = 0;
  // Of its new files, by number.
  std::map<uint64_t, std::shared_ptr<const KeyRange>> ranges;
};

// Or none at all. Any other name may be of a policy that wraps Trommel's.
inline bool IsBuiltInPolicy(std::string_view name) {
  return name.empty() || name == "bloomfilter" || name == "ribbonfilter";
}

// Needs BudgetMutex, but for its constant fields.
class Store {
 public:
  Store(uint32_t family_id, const rocksdb::Options& options, Tag tag);

  // These take the policy and the table options that are now in force.
  void Follow(const rocksdb::ColumnFamilyOptions& options);
  void Follow(const std::shared_ptr<Budget>& budget,
              const rocksdb::BlockBasedTableOptions& table);
  void Unfollow();
  // Leaves its pool for good. A builder may still hold the store.
  void Close();

  const MissModel::Files& files() const { return files_; }
  void Put(uint64_t number, LiveFile file);
  bool Erase(uint64_t number);
  // Makes its plans and its pool's staler.
  void CountChanges(size_t files);

  // Files whose properties have not been read are taken to be like the others.
  FileSizes Sizes() const;
  FileSizes SizesOf(const LiveFile& file) const;
  double unread_files() const { return unread_.files; }

  // Renews the model if it is stale, or if `now`. This calls the comparator, so
  // the caller must be keeping the column family open. It may release `lock`.
  void Survey(BudgetLock& lock, bool now);
  // The same from any thread, for a store that builds no files of its own.
  void SurveyWithoutKeys();
  const MissModel& model() const { return *model_; }

  // A file's exposure, as a share of the lookups in the whole pool.
  FileDemand DemandOf(const FileSizes& sizes, const Exposure& exposure,
                      double pool_entries) const;

  // Scales the lookups that it remembers by `kept`, and adds those since the
  // last call. Returns their number.
  double AgeLookups(double kept);
  // Tells it how many lookups its whole pool had meanwhile.
  void CountPoolLookups(double lookups);

  // The comparator. Null if the keys that filters see must not be given to it.
  const rocksdb::Comparator* order() const { return order_; }
  // Whether that is the application's, and so dies with the column family.
  bool HasOwnOrder() const;

  const uint32_t id;
  const size_t timestamp_bytes;
  const bool optimizes_for_hits;
  const std::weak_ptr<rocksdb::WriteBufferManager> write_buffers;
  LookupSample sample;

  // Null under another policy than Trommel's.
  const std::shared_ptr<Budget>& budget() const { return budget_; }
  // Null under Goal::Kind::kFixed.
  const std::shared_ptr<Pool>& pool() const { return pool_; }
  // Empty if the filters live on the heap.
  const std::weak_ptr<rocksdb::Cache>& cache() const { return cache_; }

  // Set by the pool, once that has any files.
  std::optional<Price> price;

  // By job id.
  std::map<int, Job> jobs;
  double last_flush_entries = 0;
  // Filters and partitions.
  double blocks_built = 0;

 private:
  void Count(const LiveFile& file, double times);
  MissModel::Files SizedFiles() const;

  const bool is_universal_;
  const rocksdb::Comparator* order_;
  std::shared_ptr<Budget> budget_;
  std::shared_ptr<Pool> pool_;
  std::weak_ptr<rocksdb::Cache> cache_;
  bool is_closed_ = false;

  MissModel::Files files_;
  FileSizes read_;
  FileSizes unread_;
  double changes_ = 0;
  std::shared_ptr<const MissModel> model_;

  LookupCounts counted_;
  // These three fade together.
  double recent_lookups_ = 0;
  double recent_absent_ = 0;
  double recent_pool_lookups_ = 0;
};

}  // namespace trommel::plugin
