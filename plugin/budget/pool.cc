#include "plugin/budget/pool.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "plugin/budget/block_cache.h"

namespace trommel::plugin {
namespace {

// The hard limit over the aim. The swing of level 0 must fit in between: four
// flushes, with 8 extra bits each, in a tree of 80.
constexpr double kHeadroom = 1.04;

struct SharedPools {
  // By cap.
  std::map<uint64_t, std::weak_ptr<Pool>> pools;
  std::multimap<uint64_t, std::weak_ptr<Budget>> unclaimed;
};

SharedPools& Shared() {
  static auto* const shared = new SharedPools;
  return *shared;
}

// Also forgets the policies that are gone, or that a store has claimed.
double UnclaimedBytes(uint64_t cap) {
  double bytes = 0;
  auto [entry, end] = Shared().unclaimed.equal_range(cap);
  while (entry != end) {
    const std::shared_ptr<Budget> budget = entry->second.lock();
    if (budget == nullptr || budget->readers->claimed) {
      entry = Shared().unclaimed.erase(entry);
    } else {
      bytes += static_cast<double>(budget->readers->open_bytes);
      ++entry;
    }
  }
  return bytes;
}

// The stores whose filters live in one block cache.
struct CacheUsers {
  std::vector<Store*> stores;
  std::vector<FileDemand> files;
  std::set<std::shared_ptr<rocksdb::WriteBufferManager>> write_buffers;
};

}  // namespace

std::shared_ptr<Pool> Pool::Join(const Goal& goal, Store* store) {
  const bool is_shared = goal.kind == Goal::Kind::kFit;
  std::shared_ptr<Pool> pool;
  if (is_shared) pool = Shared().pools[goal.memory_bytes].lock();
  if (pool == nullptr) pool = std::make_shared<Pool>(goal);
  if (is_shared) Shared().pools[goal.memory_bytes] = pool;
  pool->stores_.push_back(store);
  pool->changes_ += static_cast<double>(store->files().size());
  pool->has_inherited_ |= !store->files().empty();
  return pool;
}

void Pool::Leave(Store* store) {
  stores_.erase(std::find(stores_.begin(), stores_.end(), store));
  changes_ += static_cast<double>(store->files().size());
  if (stores_.empty() && goal_.kind == Goal::Kind::kFit) {
    Shared().pools.erase(goal_.memory_bytes);
  }
}

void Pool::CountOpenFilters(const std::shared_ptr<Budget>& budget) {
  UnclaimedBytes(budget->goal.memory_bytes);
  Shared().unclaimed.emplace(budget->goal.memory_bytes, budget);
}

double Pool::FilterBytes() const {
  double bytes = UnclaimedBytes(goal_.memory_bytes);
  for (const Store* store : stores_) bytes += store->Sizes().filter_bytes;
  return bytes;
}

Pool::Spending Pool::Spent(const Job* job, double more_entries) const {
  if (goal_.kind == Goal::Kind::kFit && goal_.memory_bytes == 0) return {};
  Spending spent = {static_cast<double>(goal_.memory_bytes) / kHeadroom,
                    FilterBytes()};
  double entries = more_entries;
  for (const Store* store : stores_) {
    entries += store->Sizes().filtered_entries;
    for (const auto& [id, other] : store->jobs) {
      if (job == nullptr || &other == job || other.added_bytes <= 0) continue;
      spent.bytes += other.added_bytes;
      entries += other.added_entries;
    }
  }
  if (job != nullptr) {
    spent.bytes += job->added_bytes;
    entries += job->added_entries;
  }
  if (goal_.kind == Goal::Kind::kAverage) {
    spent.aim = goal_.bits_per_key * entries / 8;
  }
  return spent;
}

// Lookups are remembered for as long as a bottommost file lives, which under
// leveled compaction is while the pool grows by about a tenth.
void Pool::AgeLookups(double entries) {
  constexpr double kRememberedGrowth = 0.1;
  const double kept = std::exp(-std::exchange(flushed_entries_, 0) /
                               std::max(kRememberedGrowth * entries, 1.0));
  double lookups = 0;
  for (Store* store : stores_) lookups += store->AgeLookups(kept);
  for (Store* store : stores_) store->CountPoolLookups(lookups);
}

Price Pool::PriceFor(const std::vector<FileDemand>& files, const Price& rate,
                     double times_aim) const {
  if (goal_.kind == Goal::Kind::kAverage) {
    return PriceForAverage(files, goal_.bits_per_key * times_aim);
  }
  if (goal_.memory_bytes == 0) return rate;
  return FitCap(
      rate, files,
      static_cast<double>(goal_.memory_bytes) / kHeadroom * times_aim -
          UnclaimedBytes(goal_.memory_bytes));
}

void Pool::Reprice(bool now) {
  if (!now && !has_inherited_ && !IsPlanStale(changes_, files_)) return;
  changes_ = entries_ = files_ = 0;
  for (Store* store : stores_) {
    store->SurveyWithoutKeys();
    entries_ += store->model().entries();
    files_ += static_cast<double>(store->files().size());
  }
  AgeLookups(entries_);

  std::vector<FileDemand> files;
  std::map<std::shared_ptr<rocksdb::Cache>, CacheUsers> caches;
  for (Store* store : stores_) {
    CacheUsers& users = caches[store->cache().lock()];
    users.stores.push_back(store);
    users.write_buffers.insert(store->traits.write_buffers.lock());
    for (const auto& [number, file] : store->model().files()) {
      // Such a file has no filter now, and would get none from a rewrite.
      if (store->traits.optimizes_for_hits && file.sizes->filter_bytes == 0) {
        continue;
      }
      files.push_back(
          store->DemandOf(*file.sizes, store->model().Of(number), entries_));
      users.files.push_back(files.back());
    }
  }

  const Spending spent = Spent(nullptr, 0);
  // Less than the headroom may be this goal's own, from before a restart.
  if (std::exchange(has_inherited_, false) &&
      spent.bytes > kHeadroom * kHeadroom * spent.aim) {
    excused_bytes_ = kUnlimited;
  }
  excused_bytes_ = std::clamp(spent.bytes - spent.aim, 0.0, excused_bytes_);

  const Price rate =
      goal_.kind == Goal::Kind::kFit ? PriceForRate(files) : Price();
  const Price ideal = PriceFor(files, rate, 1);
  const Price corrected = PriceFor(
      files, rate,
      spent.aim > 0 ? Corrected(1, (spent.bytes - excused_bytes_) / spent.aim)
                    : 1);
  for (const auto& [cache, users] : caches) {
    std::optional<Price> price;
    std::optional<Price> ideal_price;
    if (!files.empty()) {
      price = corrected;
      ideal_price = ideal;
    }
    if (price && cache != nullptr && goal_.kind == Goal::Kind::kFit) {
      const double bytes = BytesForBlocks(*cache, users.write_buffers);
      price = FitCache(corrected, users.files, bytes, /*corrects=*/true);
      ideal_price = FitCache(ideal, users.files, bytes);
    }
    for (Store* store : users.stores) {
      store->price = price;
      store->ideal_price = ideal_price;
    }
  }
}

double Pool::MostBits(const Job& job, double entries) {
  const Spending spent = Spent(&job, entries);
  const double room = kHeadroom * spent.aim + excused_bytes_ - spent.bytes;
  const double bits = 8 * room / std::max(entries, 1.0);
  // No file of the average size can make the average worse.
  return std::max(
      bits, goal_.kind == Goal::Kind::kAverage ? goal_.bits_per_key : 0.0);
}

bool Pool::HasJustFilled() {
  if (goal_.memory_bytes == 0) return false;
  const double share = FilterBytes() / static_cast<double>(goal_.memory_bytes);
  // Halfway through the headroom, and not again until it is back under the aim.
  const bool was_full = is_full_;
  is_full_ = share * kHeadroom > (was_full ? 1 : (1 + kHeadroom) / 2);
  return is_full_ && !was_full;
}

}  // namespace trommel::plugin
