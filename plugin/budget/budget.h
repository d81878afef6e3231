// The state behind one `trommel:N` policy object.
//
// A listener, if the database has one, owns the tree and outlives any change of
// policy. The budget holds the rest: a sampler of lookups for each column
// family, and the trees that it has to infer. docs/budget.md has the rules.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string_view>

#include "plugin/budget/file_budget.h"
#include "plugin/budget/inferred_trees.h"
#include "plugin/budget/lookup_sampler.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Where a reader sends its sampled answers.
struct SamplerLink {
  // Null if the block's lookups are not sampled.
  std::shared_ptr<LookupSampler> sampler;
  Place place = kBottomPlace;
};

// Thread-safe.
class Budget {
 public:
  Budget(double bits_per_key, bool follow_lookups)
      : bits_per_key_(bits_per_key), follow_lookups_(follow_lookups) {}

  // To be called when RocksDB validates the policy, as DB::Open does.
  void OnValidate(const rocksdb::DBOptions& db_options,
                  const rocksdb::ColumnFamilyOptions& family_options);

  // To be called for each of Trommel's blocks that RocksDB opens.
  SamplerLink OnBlockOpened(std::string_view block, std::string_view note);

  // Null if the file is to get the plain average.
  std::unique_ptr<FileBudget> BeginFile(
      const rocksdb::FilterBuildingContext& context);

 private:
  // Needs `mutex_`.
  std::shared_ptr<LookupSampler>& SamplerOf(uint32_t family);

  const double bits_per_key_;
  const bool follow_lookups_;
  InferredTrees inferred_;
  std::atomic<bool> optimizes_for_hits_{false};

  std::mutex mutex_;
  // By Note::family. A reader has no clue to its database, so databases that
  // share a policy object pool their lookups.
  std::map<uint32_t, std::shared_ptr<LookupSampler>> samplers_;
};

}  // namespace trommel::plugin
