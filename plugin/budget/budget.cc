#include "plugin/budget/budget.h"

#include <rocksdb/table.h>

#include <iterator>
#include <optional>
#include <utility>

#include "core/base/hash.h"
#include "plugin/budget/listener.h"
#include "plugin/budget/note.h"

namespace trommel::plugin {

void Budget::OnValidate(const rocksdb::DBOptions& db_options,
                        const rocksdb::ColumnFamilyOptions& family_options) {
  if (family_options.optimize_filters_for_hits) optimizes_for_hits_ = true;
  inferred_.OnValidate(db_options);
}

SamplerLink Budget::OnBlockOpened(std::string_view block,
                                  std::string_view note) {
  const std::optional<Note> parsed = Note::Parse(note);
  if (!parsed) return {};
  inferred_.OnBlockOpened(block, *parsed);
  if (!follow_lookups_) return {};
  const std::lock_guard<std::mutex> lock(mutex_);
  return {SamplerOf(parsed->family), parsed->place};
}

std::unique_ptr<FileBudget> Budget::BeginFile(
    const rocksdb::FilterBuildingContext& context) {
  // FIFO's runs are all alike, and an external file's tree is unknown.
  const bool has_levels =
      context.compaction_style == rocksdb::kCompactionStyleLevel ||
      context.compaction_style == rocksdb::kCompactionStyleUniversal;
  if (!has_levels || context.level_at_creation < 0 ||
      context.reason == rocksdb::TableFileCreationReason::kMisc ||
      bits_per_key_ < kLeastBudgetBits) {
    return nullptr;
  }
  const auto family =
      static_cast<uint32_t>(HashKey(context.column_family_name));
  NewFile file;
  file.level = context.level_at_creation;
  file.is_flush =
      context.reason != rocksdb::TableFileCreationReason::kCompaction;
  file.claims_bottommost = context.is_bottommost && !file.is_flush;
  file.partitioned = context.table_options.partition_filters;
  BudgetGoal goal;
  goal.bits_per_key = bits_per_key_;
  goal.universal =
      context.compaction_style == rocksdb::kCompactionStyleUniversal;

  std::unique_ptr<FileTracker> tracker = TrackAnnouncedFile(context);
  if (tracker != nullptr) {
    inferred_.OnListenerSeen(family);
    // Hot files spend what cold ones save, which needs an exact list of both.
    goal.follow_lookups = follow_lookups_;
    goal.counts_partition_index = file.partitioned;
  } else {
    const int level = file.level_or_bottom();
    file.bottom_is_unseen = optimizes_for_hits_;
    tracker =
        InferredTree::Track(inferred_.Find(family, level, context.info_log),
                            level, file.is_flush, bits_per_key_);
  }
  if (follow_lookups_) {
    const std::lock_guard<std::mutex> lock(mutex_);
    std::shared_ptr<LookupSampler>& sampler = SamplerOf(family);
    sampler = tracker->tree().AdoptSampler(sampler);
    if (file.is_flush) sampler->OnFlush(tracker->tree().file_count());
  }
  return std::make_unique<FileBudget>(std::move(tracker), goal, std::move(file),
                                      family);
}

std::shared_ptr<LookupSampler>& Budget::SamplerOf(uint32_t family) {
  const auto found = samplers_.find(family);
  if (found != samplers_.end()) return found->second;
  // Nothing says when a column family is dropped, but then no reader and no
  // tree holds its sampler.
  for (auto other = samplers_.begin(); other != samplers_.end();) {
    other = other->second.use_count() == 1 ? samplers_.erase(other)
                                           : std::next(other);
  }
  return samplers_.emplace(family, std::make_shared<LookupSampler>())
      .first->second;
}

}  // namespace trommel::plugin
