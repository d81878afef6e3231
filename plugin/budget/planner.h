// Chooses a new filter's bits per key. Holds no lock and changes no state.
#pragma once

#include <vector>

#include "plugin/budget/live_file.h"
#include "plugin/budget/lookup_sampler.h"
#include "plugin/budget/miss_model.h"

namespace trommel::plugin {

// Under this many bits per key, a saving would leave a filter too weak to
// matter, so every file gets the same.
inline constexpr double kLeastBudgetBits = 2;

// The bits per key at which the planner would leave these sorted runs, if the
// tree kept its shape: the allocation rule, within the planner's bounds.
std::vector<double> ForecastBits(std::vector<Demand> runs, double bits_per_key,
                                 bool last_is_bottommost);

// What the policy and the column family's options ask of a tree.
struct BudgetGoal {
  bool operator==(const BudgetGoal& other) const {
    return bits_per_key == other.bits_per_key &&
           follow_lookups == other.follow_lookups &&
           universal == other.universal &&
           counts_partition_index == other.counts_partition_index;
  }

  double bits_per_key = 0;
  bool follow_lookups = false;
  bool universal = false;
  // The files' sizes include the index of a partitioned filter.
  bool counts_partition_index = false;
};

// What the list of live files does not show.
struct History {
  // How far the average has lately been over the budget, in bits per key: as a
  // rule, and at the most.
  double usual_overspend = 0;
  double peak_overspend = 0;
  // Of the newest file in level 0.
  double flush_entries = 0;
  // No lookup may have come yet.
  bool just_opened = false;
  // Bits that seem saved, by files that may no longer exist.
  double doubtful_savings = 0;
};

// The allocation rule, solved for the live files at one moment. It serves the
// next new files, until the tree has changed noticeably.
class Planner {
 public:
  // `files` are oldest first.
  Planner(const BudgetGoal& goal, const std::vector<const LiveFile*>& files,
          std::vector<SampledLookup> lookups, const History& history = {});

  // `entries` are those of one filter: the file's, or its next partition's.
  // `so_far` is the size of the live files without the inputs of the file's
  // compaction, and with what that has built so far.
  double BitsPerKey(const NewFile& file, double entries,
                    const FilterSize& so_far) const;

 private:
  double budget_;
  BitsRange range_;
  MissModel model_;
  bool has_filters_ = false;
  // The bottommost files' own bits are the best record of earlier lookups.
  bool keeps_bottom_bits_;
  // Of the allocation rule, for bottommost files and for the others.
  double bottom_base_ = 0;
  double upper_base_ = 0;
};

}  // namespace trommel::plugin
