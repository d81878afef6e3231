// The live files of one column family, and the plan for its next filters. The
// listener keeps one up to date; without it, an InferredTree does.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "plugin/budget/live_file.h"
#include "plugin/budget/lookup_sampler.h"
#include "plugin/budget/planner.h"

namespace trommel::plugin {

// Thread-safe. A change to one file costs O(log files).
class Tree {
 public:
  // By file number, which is oldest first.
  using Files = std::map<uint64_t, LiveFile>;

  // Adds a file, or replaces what was known of it.
  void Put(uint64_t number, LiveFile file);
  // Returns what was known of it.
  std::optional<LiveFile> Erase(uint64_t number) noexcept;
  void ReplaceAll(Files files);

  // Bits that seem saved, by files that may no longer exist.
  void SetDoubtfulSavings(double bits);

  std::optional<LiveFile> Find(uint64_t number) const;
  size_t file_count() const;

  // The sampler that this tree follows: the first that it was offered. After
  // SetOptions, the old policy's readers go on feeding that one.
  std::shared_ptr<LookupSampler> AdoptSampler(
      std::shared_ptr<LookupSampler> offered);

  struct Answer {
    double bits_per_key;
    // Of all the live files.
    double live_bits;
  };
  // For one filter of `entries`: the file's, or its next partition's. `change`
  // is what the file's compaction has built so far, less all its inputs.
  Answer Plan(const BudgetGoal& goal, NewFile file, double entries,
              const FilterSize& change);

 private:
  void Count(const LiveFile& file, double sign);
  // In bits per key.
  double KnownOverspend(const BudgetGoal& goal) const;
  void Replan(const BudgetGoal& goal);
  void CapFilesOfALargerBudget(double bits_per_key);

  mutable std::mutex mutex_;
  Files files_;
  // Of the files that have filters.
  FilterSize total_;
  History history_;
  std::shared_ptr<LookupSampler> sampler_;

  // Made for `goal_`, and `changes_` files ago.
  std::optional<Planner> planner_;
  BudgetGoal goal_;
  size_t changes_ = 0;
};

}  // namespace trommel::plugin
