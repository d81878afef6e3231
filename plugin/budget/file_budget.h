// One new file's share of the budget, for as long as its builder lives.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/block/hash_list.h"
#include "plugin/budget/file_tracker.h"
#include "plugin/budget/tree.h"

namespace trommel::plugin {

// A builder shows the budget its first key, and then one in this many.
inline constexpr uint32_t kKeysPerShownKey = 32;

class FileBudget {
 public:
  FileBudget(std::unique_ptr<FileTracker> tracker, const BudgetGoal& goal,
             NewFile file, uint32_t family);

  // A forecast, made before any key has come, for sizing partitions.
  double ExpectedBitsPerKey() const;

  void ShowKey(std::string_view key);

  struct Grant {
    double bits_per_key;
    // How far past its size the block may be rounded.
    size_t leeway_bytes;
    std::string note;
  };

  // For each filter or partition: Plan, choose the block's size, then Spend.
  Grant Plan(const block::HashList& hashes);
  void Spend(size_t entries, size_t bytes);

 private:
  const std::unique_ptr<FileTracker> tracker_;
  const BudgetGoal goal_;
  const uint32_t family_;
  // As far as its keys have come. Its range is that of `keys_`, stretched.
  NewFile file_;
  std::optional<KeyRange> keys_;
  std::optional<std::string> stretched_to_;
  // Set by the next builder that this thread starts, if this one still lives.
  const std::shared_ptr<std::atomic<bool>> has_sibling_ =
      std::make_shared<std::atomic<bool>>(false);
};

}  // namespace trommel::plugin
