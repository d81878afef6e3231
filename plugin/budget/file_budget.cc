#include "plugin/budget/file_budget.h"

#include <algorithm>
#include <utility>

#include "plugin/budget/note.h"

namespace trommel::plugin {

FileBudget::FileBudget(std::unique_ptr<FileTracker> tracker,
                       const BudgetGoal& goal, NewFile file, uint32_t family)
    : tracker_(std::move(tracker)),
      goal_(goal),
      family_(family),
      file_(std::move(file)) {
  thread_local std::weak_ptr<std::atomic<bool>> previous_has_sibling;
  if (const auto previous = previous_has_sibling.lock()) {
    *previous = true;
    *has_sibling_ = true;
  }
  previous_has_sibling.reset();
  if (file_.claims_bottommost) previous_has_sibling = has_sibling_;

  // A bottommost compaction drops its range deletions.
  if (!file_.claims_bottommost) stretched_to_ = tracker_->StretchedTo();
}

double FileBudget::ExpectedBitsPerKey() const {
  NewFile file = file_;
  file.entries = 1;
  return tracker_->tree().Plan(goal_, file, 1, {}).bits_per_key;
}

void FileBudget::ShowKey(std::string_view key) {
  if (keys_) {
    keys_->Include(key);
  } else {
    keys_.emplace(key);
  }
}

FileBudget::Grant FileBudget::Plan(const block::HashList& hashes) {
  const auto entries = static_cast<double>(hashes.size());
  file_.entries += entries;
  file_.has_sibling = *has_sibling_;
  file_.range = keys_;
  if (file_.range && stretched_to_) file_.range->Include(*stretched_to_);
  const FilterSize change = tracker_->BeforeFilter(hashes);
  const Tree::Answer answer =
      tracker_->tree().Plan(goal_, file_, entries, change);

  constexpr double kLeewayShare = 0.01;
  const double leeway_bytes =
      std::clamp(kLeewayShare * answer.live_bits / 8, 0.0, double{UINT32_MAX});
  const Place place =
      PlaceOf(file_.level_or_bottom(), static_cast<uint64_t>(file_.entries));
  return {answer.bits_per_key, static_cast<size_t>(leeway_bytes),
          Note{family_, place, hashes.size()}.Serialize()};
}

void FileBudget::Spend(size_t entries, size_t bytes) {
  if (!keys_) return;
  tracker_->AfterFilter(
      {static_cast<double>(entries), 8.0 * static_cast<double>(bytes)}, *keys_);
}

}  // namespace trommel::plugin
