#include "plugin/budget/level_guess.h"

#include <algorithm>
#include <cmath>

namespace trommel::plugin {
namespace {

// Of all keys, 10^-k lie k or more levels above the largest. So the levels'
// extra bits add up to log2(10) * (1/10 + 1/100 + ...) for each key.
const double kBitsPerLevel = std::log2(10.0);
const double kSavedBits = kBitsPerLevel / 9;

// Nothing says when a column family is dropped.
constexpr size_t kMostFamilies = 1024;

}  // namespace

double LevelGuess::ExtraBits(const rocksdb::FilterBuildingContext& context) {
  if (context.compaction_style != rocksdb::kCompactionStyleLevel) return 0;
  const std::lock_guard lock(mutex_);
  if (families_.size() > kMostFamilies) families_.clear();
  Family& family = families_[context.column_family_name];
  const int level = context.level_at_creation;
  if (level > 0) {
    family.shallowest = std::min(family.shallowest, level);
    family.deepest =
        std::max(family.deepest, context.is_bottommost ? level : level + 1);
  }
  // With static sizes, the deepest level may only have begun to fill.
  const int largest = family.deepest >= context.num_levels - 1
                          ? family.deepest
                          : family.deepest - 1;
  // Level 0 swells the first level under it, so in a tree of two levels the
  // upper one may be far more than a tenth. A remote worker sees no flush, and
  // only one level at a time.
  const bool is_remote = family.flush_entries == 0 && level > 0;
  if (is_remote ? largest < context.num_levels - 1
                : largest - family.shallowest < 2)
    return 0;
  if (context.is_bottommost || level >= largest) return -kSavedBits;
  if (family.credit < 0) return 0;
  // Level 0 may hold ten times as much as the first level under it.
  const int height = largest - (level > 0 ? level : family.shallowest + 1);
  return height * kBitsPerLevel - kSavedBits;
}

void LevelGuess::OnBuilt(const std::string& family_name, bool is_flush,
                         bool bottommost, double entries) {
  // The last level is written several times over for each flushed key, but in
  // bursts. This bridges a few rounds of level 0, at its usual four files.
  constexpr double kFlushesOfCredit = 16;
  const std::lock_guard lock(mutex_);
  const auto found = families_.find(family_name);
  if (found == families_.end()) return;
  Family& family = found->second;
  if (is_flush) {
    family.flush_entries = std::max(family.flush_entries, entries);
    family.credit = std::max(family.credit - entries, -1.0);
  } else if (bottommost) {
    family.credit = std::min(family.credit + entries,
                             kFlushesOfCredit * family.flush_entries);
  }
}

}  // namespace trommel::plugin
