#include "plugin/budget/tree.h"

#include <algorithm>
#include <utility>

namespace trommel::plugin {

void Tree::Put(uint64_t number, LiveFile file) {
  const std::lock_guard<std::mutex> lock(mutex_);
  LiveFile& known = files_[number];
  Count(known, -1);
  known = std::move(file);
  Count(known, 1);
  if (known.level == 0) history_.flush_entries = known.size.entries;
  ++changes_;
}

std::optional<LiveFile> Tree::Erase(uint64_t number) noexcept {
  const std::lock_guard<std::mutex> lock(mutex_);
  Files::node_type node = files_.extract(number);
  if (node.empty()) return std::nullopt;
  Count(node.mapped(), -1);
  ++changes_;
  return std::move(node.mapped());
}

void Tree::ReplaceAll(Files files) {
  const std::lock_guard<std::mutex> lock(mutex_);
  files_ = std::move(files);
  total_ = {};
  for (const auto& [number, file] : files_) {
    Count(file, 1);
    if (file.level == 0) history_.flush_entries = file.size.entries;
  }
  changes_ += files_.size() / 2 + 1;
}

void Tree::SetDoubtfulSavings(double bits) {
  const std::lock_guard<std::mutex> lock(mutex_);
  history_.doubtful_savings = bits;
}

std::optional<LiveFile> Tree::Find(uint64_t number) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto found = files_.find(number);
  if (found == files_.end()) return std::nullopt;
  return found->second;
}

size_t Tree::file_count() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return files_.size();
}

std::shared_ptr<LookupSampler> Tree::AdoptSampler(
    std::shared_ptr<LookupSampler> offered) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (sampler_ == nullptr) sampler_ = std::move(offered);
  return sampler_;
}

Tree::Answer Tree::Plan(const BudgetGoal& goal, NewFile file, double entries,
                        const FilterSize& change) {
  const std::lock_guard<std::mutex> lock(mutex_);
  // Planning reads every file, so it waits for a fixed share of them to change.
  // It prefers to do so at a flush: in the midst of compactions, the tree is
  // not as most lookups find it.
  constexpr size_t kFilesPerChange = 32;
  constexpr size_t kChangesOfOneCycle = 64;
  const bool due = file.is_flush
                       ? changes_ * kFilesPerChange > files_.size()
                       : changes_ > files_.size() + kChangesOfOneCycle;
  if (due || !planner_ || !(goal == goal_)) Replan(goal);
  history_.peak_overspend =
      std::max(history_.peak_overspend, KnownOverspend(goal_));
  if (file.partitioned) file.expected_entries = history_.flush_entries;
  FilterSize so_far = total_;
  so_far += change;
  so_far.bits += history_.doubtful_savings;
  return {planner_->BitsPerKey(file, entries, so_far), total_.bits};
}

void Tree::Replan(const BudgetGoal& goal) {
  const bool new_budget = goal.bits_per_key != goal_.bits_per_key;
  if (new_budget) CapFilesOfALargerBudget(goal.bits_per_key);
  // Smoothed over about one cycle of level 0.
  const double weight = new_budget ? 1 : 1.0 / 6;
  const double overspend = KnownOverspend(goal);
  const double doubt =
      history_.doubtful_savings / std::max(total_.entries, 1.0);
  history_.usual_overspend +=
      weight * (overspend + doubt - history_.usual_overspend);
  history_.peak_overspend +=
      weight * weight * (overspend - history_.peak_overspend);
  history_.just_opened = !planner_;

  std::vector<const LiveFile*> files;
  files.reserve(files_.size());
  for (const auto& [number, file] : files_) files.push_back(&file);
  std::vector<SampledLookup> lookups;
  if (goal.follow_lookups && sampler_ != nullptr) lookups = sampler_->Lookups();
  planner_.emplace(goal, files, std::move(lookups), history_);
  goal_ = goal;
  changes_ = 0;
}

double Tree::KnownOverspend(const BudgetGoal& goal) const {
  return total_.Overspend(goal.bits_per_key) / std::max(total_.entries, 1.0);
}

void Tree::Count(const LiveFile& file, double sign) {
  total_ += {sign * file.Counted().entries, sign * file.Counted().bits};
}

// Files from a policy with more bits, such as Bloom filters of 20, would starve
// every new file until the last of them had been rewritten.
void Tree::CapFilesOfALargerBudget(double bits_per_key) {
  const auto excuse = [&](double most_bits_per_key) {
    for (auto& [number, file] : files_) {
      Count(file, -1);
      const double bits = file.size.bits + file.excused_bits;
      file.size.bits = std::min(bits, most_bits_per_key * file.size.entries);
      file.excused_bits = bits - file.size.bits;
      Count(file, 1);
    }
  };
  constexpr double kBeyondAnyFilter = 1e9;
  constexpr double kBeyondAnyOverspend = 1.05;
  excuse(kBeyondAnyFilter);
  if (total_.Overspend(bits_per_key * kBeyondAnyOverspend) > 0) {
    excuse(bits_per_key);
  }
}

}  // namespace trommel::plugin
