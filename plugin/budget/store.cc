#include "plugin/budget/store.h"

#include <algorithm>
#include <utility>

#include "plugin/budget/pool.h"

namespace trommel::plugin {
namespace {

// A count of 32 is within 18% of the truth, which is a quarter of a bit, and an
// error of that size wastes 1.5% more reads.
constexpr size_t kKeysPerFile = 32;
// About 5 MB of short keys.
constexpr size_t kMostKeptKeys = 65536;

// Even misses weigh as much as this many of a store's own lookups.
constexpr double kPriorLookups = 4;

}  // namespace

bool IsBuiltInOrder(const rocksdb::Comparator* order) {
  return order == rocksdb::BytewiseComparator() ||
         order == rocksdb::ReverseBytewiseComparator();
}

// Never destroyed, as a database may outlive static objects.
std::mutex& BudgetMutex() {
  static auto* const mutex = new std::mutex;
  return *mutex;
}

Store::Store(FamilyTraits family, Tag tag)
    : traits(std::move(family)),
      sample(tag),
      model_(std::make_shared<MissModel>(
          MissModel::Files(), std::vector<SampledLookup>(), nullptr)) {}

void Store::Follow(const rocksdb::ColumnFamilyOptions& options) {
  const auto* table =
      options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  if (table == nullptr) return;
  // A policy that wraps Trommel's is known only through its builders.
  const auto budget = BudgetedPolicy::BudgetOf(table->filter_policy.get());
  if (budget != nullptr) Follow(budget, *table);
}

void Store::Close() {
  is_closed_ = true;
  if (pool_ != nullptr) std::exchange(pool_, nullptr)->Leave(this);
}

void Store::Follow(const std::shared_ptr<Budget>& budget,
                   const rocksdb::BlockBasedTableOptions& table) {
  cache_ = table.cache_index_and_filter_blocks ? table.block_cache : nullptr;
  if (budget == budget_ || is_closed_) return;
  const bool is_priced = budget->goal.kind != Goal::Kind::kFixed;
  if (pool_ != nullptr && !(is_priced && pool_->goal() == budget->goal)) {
    std::exchange(pool_, nullptr)->Leave(this);
    price = ideal_price = std::nullopt;
  }
  sample.Claim(budget->readers);
  budget_ = budget;
  if (is_priced && pool_ == nullptr) pool_ = Pool::Join(budget->goal, this);
  if (!is_priced || !budget->follow_lookups) sample.KeepKeys(0, false);
  changes_ = kUnlimited;
}

void Store::Count(const LiveFile& file, double times) {
  if (file.sizes) {
    read_.Add(*file.sizes, times);
  } else {
    unread_.Add({1, static_cast<double>(file.file_bytes)}, times);
  }
}

void Store::Put(uint64_t number, LiveFile file) {
  const auto [entry, is_new] = files_.try_emplace(number);
  LiveFile& kept = entry->second;
  if (!is_new) Count(kept, -1);
  Count(file, 1);
  if (is_new || kept.level != file.level ||
      kept.sizes.has_value() != file.sizes.has_value()) {
    ++changes_;
    if (pool_ != nullptr) pool_->CountChange();
  }
  kept = std::move(file);
}

bool Store::Erase(uint64_t number) {
  const auto erased = files_.extract(number);
  if (erased.empty()) return false;
  Count(erased.mapped(), -1);
  ++changes_;
  if (pool_ != nullptr) pool_->CountChange();
  return true;
}

FileSizes Store::Sizes() const {
  FileSizes sizes = read_;
  sizes.Add(read_, unread_.file_bytes / std::max(read_.file_bytes, 1.0));
  sizes.files = read_.files + unread_.files;
  sizes.other_filters = read_.other_filters;
  return sizes;
}

FileSizes Store::SizesOf(const LiveFile& file) const {
  if (file.sizes) return *file.sizes;
  FileSizes sizes;
  sizes.Add(read_, static_cast<double>(file.file_bytes) /
                       std::max(read_.file_bytes, 1.0));
  return sizes;
}

MissModel::Files Store::SizedFiles() const {
  MissModel::Files files = files_;
  for (auto& [number, file] : files) file.sizes = SizesOf(file);
  return files;
}

void Store::Survey(BudgetLock& lock, bool now) {
  if (!now && !IsPlanStale(changes_, static_cast<double>(files_.size())))
    return;
  changes_ = 0;
  if (budget_->follow_lookups && traits.order != nullptr) {
    sample.KeepKeys(std::min(kKeysPerFile * (files_.size() + 1), kMostKeptKeys),
                    !IsBuiltInOrder(traits.order));
  }
  MissModel::Files files = SizedFiles();
  lock.unlock();
  auto model = std::make_shared<MissModel>(std::move(files), sample.Lookups(),
                                           traits.order);
  lock.lock();
  model_ = std::move(model);
}

// A model that has the keys' order is worth more than a fresh one without it,
// until the store has doubled or halved.
void Store::SurveyWithoutKeys() {
  const double entries = Sizes().entries;
  if (entries < 2 * model_->entries() && 2 * entries > model_->entries())
    return;
  model_ = std::make_shared<MissModel>(SizedFiles(),
                                       std::vector<SampledLookup>(), nullptr);
}

double Store::AgeLookups(double kept) {
  const LookupCounts last = std::exchange(counted_, sample.counts());
  recent_lookups_ *= kept;
  recent_absent_ *= kept;
  recent_pool_lookups_ *= kept;
  if (!budget_->follow_lookups) return 0;
  recent_lookups_ += counted_.lookups - last.lookups;
  recent_absent_ += counted_.absent_lookups - last.absent_lookups;
  return counted_.lookups - last.lookups;
}

// Silence counts only if its lookups would have been seen.
void Store::CountPoolLookups(double lookups) {
  if (budget_->follow_lookups &&
      (counted_.lookups > 0 || blocks_built > 0 || sample.IsOnlyClaimant())) {
    recent_pool_lookups_ += lookups;
  }
}

FileDemand Store::DemandOf(const FileSizes& sizes, const Exposure& exposure,
                           double pool_entries) const {
  // With nothing seen, this is 1 / pool_entries.
  const double lookups_per_key =
      (recent_lookups_ + kPriorLookups) /
      std::max(recent_pool_lookups_ * model_->entries() +
                   kPriorLookups * pool_entries,
               1.0);
  const double lookups = exposure.keys * lookups_per_key;
  const double absent = (std::max(recent_absent_, 0.0) + kPriorLookups) /
                        (recent_lookups_ + kPriorLookups);
  const double missed =
      exposure.bottommost ? std::min(1.0, absent * exposure.absent_heat) : 1;
  return {{sizes.entries, lookups * missed},
          lookups,
          sizes.filter_bytes,
          sizes.index_bytes,
          sizes.file_bytes};
}

}  // namespace trommel::plugin
