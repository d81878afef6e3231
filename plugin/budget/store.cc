#include "plugin/budget/store.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "plugin/budget/pool.h"

namespace trommel::plugin {
namespace {

// A count of 32 is within 18% of the truth, which is a quarter of a bit, and an
// error of that size wastes 1.5% more reads.
constexpr double kKeysPerFile = 32;
// For a whole pool: about 10 MB of short keys.
constexpr double kMostKeptKeys = 1 << 17;

// Even misses weigh as much as this many of a store's own lookups.
constexpr double kPriorLookups = 4;

// A compaction of most of a store changes its shape, so its files are planned
// for the tree to come: one large run, under the keys that will follow. This
// turns the oldest run of its inputs into the first, and the newest file into
// the second.
void ShowAsMerged(const std::vector<uint64_t>& inputs, double all_entries,
                  bool is_universal, MissModel::Files& files) {
  std::multimap<int, uint64_t> by_depth;
  FileSizes merged;
  for (const uint64_t number : inputs) {
    const auto file = files.find(number);
    if (file == files.end()) continue;
    by_depth.emplace(-file->second.level, number);
    merged.Add(*file->second.sizes);
  }
  if (2 * merged.entries <= all_entries) return;
  const int last_level = -by_depth.begin()->first;
  const auto upper = last_level == 0 ? std::next(by_depth.begin())
                                     : by_depth.upper_bound(-last_level);
  if (upper == by_depth.end()) return;

  // Universal compaction will not rewrite the large run while those come, so a
  // cap must have room for them on top of it.
  const double growth = is_universal ? 1 / (1 - kShareToFollow) : 1;
  double oldest_entries = 0;
  for (auto input = by_depth.begin(); input != upper; ++input) {
    oldest_entries += files[input->second].sizes->entries;
  }
  const uint64_t newest = by_depth.rbegin()->second;
  for (const auto& [depth, number] : by_depth) {
    LiveFile& file = files[number];
    const bool is_oldest = last_level == 0 ? number == by_depth.begin()->second
                                           : depth == -last_level;
    const double share = is_oldest
                             ? (1 - kShareToFollow) * file.sizes->entries /
                                   std::max(oldest_entries, 1.0)
                             : kShareToFollow;
    file.sizes.emplace().Add(merged, growth * share);
    if (number == newest) file.range = nullptr;
    if (!is_oldest && number != newest) files.erase(number);
  }
}

}  // namespace

// Never destroyed, as a database may outlive static objects.
std::mutex& BudgetMutex() {
  static auto* const mutex = new std::mutex;
  return *mutex;
}

Store::Store(uint32_t family_id, const rocksdb::Options& options, Tag tag)
    : id(family_id),
      timestamp_bytes(options.comparator->timestamp_size()),
      optimizes_for_hits(options.optimize_filters_for_hits),
      write_buffers(options.write_buffer_manager),
      sample(tag),
      is_universal_(options.compaction_style ==
                    rocksdb::kCompactionStyleUniversal),
      order_(options.comparator),
      model_(std::make_shared<MissModel>(
          MissModel::Files(), std::vector<SampledLookup>(), nullptr)) {}

bool Store::HasOwnOrder() const {
  return order_ != nullptr && order_ != rocksdb::BytewiseComparator() &&
         order_ != rocksdb::ReverseBytewiseComparator();
}

void Store::Follow(const rocksdb::ColumnFamilyOptions& options) {
  // Filters are then asked about prefixes, which an application's comparator
  // need not be able to parse.
  if (options.prefix_extractor != nullptr && HasOwnOrder()) order_ = nullptr;
  const auto* table =
      options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  if (table == nullptr) return;
  const rocksdb::FilterPolicy* policy = table->filter_policy.get();
  if (const auto budget = BudgetedPolicy::BudgetOf(policy)) {
    Follow(budget, *table);
  } else if (policy == nullptr || IsBuiltInPolicy(policy->Name())) {
    Unfollow();
  }
}

void Store::Unfollow() {
  if (pool_ != nullptr) std::exchange(pool_, nullptr)->Leave(this);
  budget_ = nullptr;
  price.reset();
  sample.KeepKeys(0, false);
}

void Store::Close() {
  is_closed_ = true;
  Unfollow();
}

void Store::Follow(const std::shared_ptr<Budget>& budget,
                   const rocksdb::BlockBasedTableOptions& table) {
  cache_ = table.cache_index_and_filter_blocks ? table.block_cache : nullptr;
  if (budget == budget_ || is_closed_) return;
  const bool is_priced = budget->goal.kind != Goal::Kind::kFixed;
  if (pool_ != nullptr && !(pool_->goal() == budget->goal)) Unfollow();
  sample.Claim(budget->readers);
  budget_ = budget;
  if (is_priced && pool_ == nullptr) pool_ = Pool::Join(budget->goal, this);
  if (!budget->follow_lookups) sample.KeepKeys(0, false);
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
    CountChanges(1);
  }
  kept = std::move(file);
}

bool Store::Erase(uint64_t number) {
  const auto erased = files_.extract(number);
  if (erased.empty()) return false;
  Count(erased.mapped(), -1);
  CountChanges(1);
  return true;
}

void Store::CountChanges(size_t files) {
  changes_ += static_cast<double>(files);
  if (pool_ != nullptr) pool_->CountChanges(static_cast<double>(files));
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
  for (const auto& [job_id, job] : jobs)
    ShowAsMerged(job.inputs, Sizes().entries, is_universal_, files);
  return files;
}

void Store::Survey(BudgetLock& lock, bool now) {
  if (!now && !IsPlanStale(changes_, static_cast<double>(files_.size())))
    return;
  changes_ = 0;
  const rocksdb::Comparator* const order = order_;
  if (budget_->follow_lookups && order != nullptr) {
    const double per_file =
        std::min(kKeysPerFile, kMostKeptKeys / (pool_->files() + 1));
    sample.KeepKeys(
        static_cast<size_t>(per_file * static_cast<double>(files_.size() + 1)),
        HasOwnOrder());
  }
  MissModel::Files files = SizedFiles();
  lock.unlock();
  auto model =
      std::make_shared<MissModel>(std::move(files), sample.Lookups(), order);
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
          sizes.index_bytes,
          sizes.file_bytes};
}

}  // namespace trommel::plugin
