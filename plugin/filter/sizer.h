// Decides the kind and size of one file's filters.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/block/kind.h"
#include "plugin/budget/file_budget.h"
#include "plugin/filter/size_classes.h"
#include "plugin/rocksdb_version.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {

inline constexpr double kDefaultBitsPerKey = 10;
inline constexpr std::string_view kCuckoo = "cuckoo";
inline constexpr std::string_view kSemiSortedCuckoo = "cuckoo-semi-sorted";

// The bits per key at that level, for options that leave nothing to a budget.
double FixedBitsPerKey(const PolicyOptions& options, int level);

// The arguments for block::Build.
struct FilterPlan {
  // Null if there is no room for any filter.
  const block::Kind* kind;
  size_t bytes;
  std::string note;
};

class FilterSizer {
 public:
  // `options` have passed CheckOptions. `rounder` is the policy's, and is used
  // if the table asks for optimize_filters_for_memory.
  FilterSizer(const PolicyOptions& options,
              const rocksdb::FilterBuildingContext& context,
              std::shared_ptr<SizeClassRounder> rounder,
              std::shared_ptr<Budget> budget);

  bool WantsFilter() const { return bits_per_key_ > 0; }

  // To be called for the first key, and then for one in kKeysPerShownKey.
  void ShowKey(std::string_view key) { file_budget_.ShowKey(key); }

  // Called once for each filter that is built: a file's, or a partition's.
  FilterPlan Plan(size_t entries);

  // Cheap estimates of what Plan will do, each the other's inverse.
  size_t EstimateBytes(size_t entries) const;
  size_t EstimateEntries(size_t bytes) const;

  double FpRate(size_t entries, size_t bytes) const;

 private:
  const block::Kind& KindFor(size_t entries, size_t bytes) const;

  FileBudget file_budget_;
  // Null chooses the best for each filter.
  const block::Kind* kind_;
  // With `fp_rate_` or a price, only an estimate.
  double bits_per_key_;
  std::optional<double> fp_rate_;
  size_t max_bytes_;
  std::shared_ptr<SizeClassRounder> rounder_;
};

}  // namespace trommel::plugin
