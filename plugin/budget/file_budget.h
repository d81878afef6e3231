// One new file's share of the budget, for as long as its builder lives.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/budget/budget.h"
#include "plugin/budget/store.h"

namespace trommel::plugin {

// A builder shows the budget its first key, and then one in this many.
inline constexpr uint32_t kKeysPerShownKey = 32;

// While one of these lives, the files that its thread builds get these bits.
class ScopedRewrite {
 public:
  ScopedRewrite(std::shared_ptr<Store> of_store, double to_bits_per_key);
  ~ScopedRewrite();
  ScopedRewrite(const ScopedRewrite&) = delete;
  ScopedRewrite& operator=(const ScopedRewrite&) = delete;

  const std::shared_ptr<Store> store;
  const double bits_per_key;
};

class FileBudget {
 public:
  FileBudget(std::shared_ptr<Budget> budget,
             const rocksdb::FilterBuildingContext& context);

  // A forecast, made before any key has come, for sizing partitions.
  double ExpectedBitsPerKey() const;

  void ShowKey(std::string_view key);

  struct Grant {
    // 0 if there is no room at all.
    double bits_per_key;
    // How large the block may be after rounding.
    double most_bytes = kUnlimited;
    std::string note = {};
  };

  // For each filter or partition: Plan, choose the block's size, then Spend.
  Grant Plan(double entries);
  void Spend(double entries, double bytes);

 private:
  // These need BudgetMutex.
  double Wanted(double entries, const KeyRange* range) const;
  Job* job() const;

  void LogIfTooLarge(double bytes) const;

  const std::shared_ptr<Budget> budget_;
  rocksdb::Logger* const info_log_;
  const std::string family_;
  const int level_;
  const bool is_flush_;
  const bool bottommost_;
  const bool partitioned_;
  // Set if whole filters live in it.
  std::shared_ptr<rocksdb::Cache> cache_;

  // Null if no listener knows the file's column family.
  std::shared_ptr<Store> store_;
  const rocksdb::Comparator* order_ = nullptr;
  uint64_t number_ = 0;
  std::optional<int> job_id_;
  // Set if the price is not to be asked.
  std::optional<double> bits_per_key_;

  // Of the file so far.
  double entries_ = 0;
  std::optional<KeyRange> range_;
};

}  // namespace trommel::plugin
