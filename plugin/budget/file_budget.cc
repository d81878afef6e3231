#include "plugin/budget/file_budget.h"

#include <algorithm>
#include <utility>

#include "plugin/budget/block_cache.h"
#include "plugin/budget/listener.h"
#include "plugin/budget/pool.h"
#include "plugin/info_log.h"

namespace trommel::plugin {
namespace {

using Reason = rocksdb::TableFileCreationReason;

thread_local const ScopedRewrite* rewrite_of_thread;

void LogNoListener(Budget& budget, rocksdb::Logger* info_log) {
  if (info_log == nullptr || budget.logged_no_listener.exchange(true)) return;
  LogWarning(
      info_log,
      budget.policy +
          " is building files that no listener of Trommel's follows, as in "
          "remote compaction, or without trommel::Configure. " +
          (budget.goal.kind == Goal::Kind::kFit
               ? "Their filters get a fixed size, whatever the lookups, the "
                 "cache or the cap."
               : "Their bits go by level alone."));
}

}  // namespace

ScopedRewrite::ScopedRewrite(std::shared_ptr<Store> of_store,
                             double to_bits_per_key)
    : store(std::move(of_store)), bits_per_key(to_bits_per_key) {
  rewrite_of_thread = this;
}

ScopedRewrite::~ScopedRewrite() { rewrite_of_thread = nullptr; }

FileBudget::FileBudget(std::shared_ptr<Budget> budget,
                       const rocksdb::FilterBuildingContext& context)
    : budget_(std::move(budget)),
      info_log_(context.info_log),
      family_(context.column_family_name),
      level_(context.level_at_creation),
      is_flush_(context.reason != Reason::kCompaction),
      bottommost_(context.is_bottommost && !is_flush_),
      partitioned_(context.table_options.partition_filters) {
  if (context.table_options.cache_index_and_filter_blocks && !partitioned_) {
    cache_ = context.table_options.block_cache;
  }
  const Goal& goal = budget_->goal;
  const std::optional<AnnouncedFile> announced = TakeAnnouncedFile(context);
  if (goal.kind == Goal::Kind::kFixed) {
    bits_per_key_ = budget_->fixed_bits_per_key(level_);
  } else if (rewrite_of_thread != nullptr && !is_flush_) {
    store_ = rewrite_of_thread->store;
    bits_per_key_ = rewrite_of_thread->bits_per_key;
    return;
  }
  if (announced) {
    store_ = announced->store.lock();
    number_ = announced->number;
    job_id_ = announced->job_id;
  }
  if (store_ != nullptr) {
    BudgetLock lock(BudgetMutex());
    store_->Follow(budget_, context.table_options);
    // A file of CompactFiles is known by name alone, so its store may be that
    // of a dropped column family.
    if (job() != nullptr || !store_->HasOwnOrder()) {
      order_ = store_->order();
      if (store_->pool() != nullptr) store_->Survey(lock, /*now=*/false);
    }
    if (store_->pool() != nullptr) store_->pool()->Reprice(/*now=*/false);
    return;
  }
  if (bits_per_key_) return;
  bits_per_key_ = goal.bits_per_key;
  // An external file's place is unknown, and recovery comes before any event.
  if (level_ < 0 || (is_flush_ && context.reason != Reason::kFlush)) {
    return;
  }
  LogNoListener(*budget_, info_log_);
  if (goal.kind == Goal::Kind::kAverage && goal.bits_per_key >= 1) {
    *bits_per_key_ += budget_->level_guess.ExtraBits(context);
  }
}

Job* FileBudget::job() const {
  const auto found = job_id_ ? store_->jobs.find(*job_id_) : store_->jobs.end();
  return found == store_->jobs.end() ? nullptr : &found->second;
}

double FileBudget::Wanted(double entries, const KeyRange* range) const {
  if (store_->pool() == nullptr || !store_->price) {
    return budget_->goal.bits_per_key;
  }
  NewFile file = {entries, 0, bottommost_, range};
  if (!is_flush_) {
    file.merges = job() != nullptr && job()->entries_from_above > 0;
    file.run_entries = (level_ > 0 ? store_->model().EntriesAt(level_) : 0) +
                       (job() != nullptr ? job()->entries_from_above : 0);
  } else if (partitioned_) {
    file.run_entries = store_->last_flush_entries;
  }
  FileSizes sizes;
  sizes.entries = entries;
  const Exposure exposure = store_->model().Estimate(file, order_);
  return store_->price->BitsPerKey(
      store_->DemandOf(sizes, exposure, store_->pool()->entries()).demand);
}

double FileBudget::ExpectedBitsPerKey() const {
  if (bits_per_key_) return *bits_per_key_;
  const BudgetLock lock(BudgetMutex());
  return Wanted(1, nullptr);
}

// Keys come in order, with their prefixes among them.
void FileBudget::ShowKey(std::string_view key) {
  if (order_ == nullptr) return;
  if (!range_) range_ = KeyRange{std::string(key), std::string(key)};
  if (order_->CompareWithoutTimestamp(range_->last, false,
                                      {key.data(), key.size()}, false) < 0) {
    range_->last = key;
  }
}

FileBudget::Grant FileBudget::Plan(double entries) {
  entries_ += entries;
  if (store_ == nullptr) return {*bits_per_key_};
  BudgetLock lock(BudgetMutex());
  Grant grant = {bits_per_key_ ? *bits_per_key_
                               : Wanted(entries_, range_ ? &*range_ : nullptr)};
  if (store_->pool() == nullptr) return grant;
  grant.note = WriteNote(store_->sample.tag());
  // Without a job, its inputs are unknown, and are taken to make room for it.
  if (job() == nullptr) return grant;
  const double most_bits = store_->pool()->MostBits(*job(), entries);
  grant.bits_per_key = std::min(grant.bits_per_key, most_bits);
  grant.most_bytes = most_bits * std::max(entries, 1.0) / 8;
  if (store_->pool()->HasJustFilled()) {
    lock.unlock();
    LogWarning(info_log_,
               "the filters of " + budget_->policy +
                   " fill their cap, so new files get small filters or none "
                   "until older ones are rewritten. Call "
                   "trommel::RewriteFilters, or raise the cap.");
  }
  return grant;
}

void FileBudget::Spend(double entries, double bytes) {
  LogIfTooLarge(bytes);
  if (store_ == nullptr) {
    budget_->level_guess.OnBuilt(family_, is_flush_, bottommost_, entries);
    return;
  }
  const BudgetLock lock(BudgetMutex());
  ++store_->blocks_built;
  if (Job* const own = job()) {
    own->added_entries += entries;
    own->added_bytes += bytes;
    if (range_) own->ranges[number_] = std::make_shared<KeyRange>(*range_);
  }
}

void FileBudget::LogIfTooLarge(double bytes) const {
  if (cache_ == nullptr || info_log_ == nullptr || level_ < 0 ||
      budget_->logged_large_filter) {
    return;
  }
  const size_t shard_bytes = ShardBytes(*cache_);
  if (bytes <= static_cast<double>(shard_bytes) ||
      budget_->logged_large_filter.exchange(true)) {
    return;
  }
  LogWarning(
      info_log_,
      "a filter of " + std::to_string(static_cast<uint64_t>(bytes)) +
          " bytes is larger than a shard of the block cache, which has " +
          std::to_string(shard_bytes) +
          ", so every lookup will read it again. Set partition_filters "
          "with kTwoLevelIndexSearch, or give the cache fewer shards.");
}

}  // namespace trommel::plugin
