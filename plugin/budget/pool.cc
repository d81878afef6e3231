#include "plugin/budget/pool.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "plugin/budget/block_cache.h"

namespace trommel::plugin {
namespace {

// How far filters may pass their average or their cap. In a tree of 80 flushes,
// four come and go in level 0 with 8 extra bits: 0.4 bits per key, 4% of 10.
constexpr double kTolerance = 0.04;

// The past is remembered for as long as a bottommost file lives, which under
// leveled compaction is while the pool grows by about a tenth.
constexpr double kRememberedGrowth = 0.1;

struct SharedPools {
  // By cap.
  std::map<uint64_t, std::weak_ptr<Pool>> pools;
  // The policies that have a cap.
  std::vector<std::weak_ptr<Budget>> capped;
};

SharedPools& Shared() {
  static auto* const shared = new SharedPools;
  return *shared;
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
  auto& capped = Shared().capped;
  capped.erase(std::remove_if(capped.begin(), capped.end(),
                              [](const auto& each) { return each.expired(); }),
               capped.end());
  capped.push_back(budget);
}

// Some of a policy's early filters may belong to stores that have joined since.
double Pool::UnlistedBytes() const {
  std::map<const Budget*, double> listed;
  for (const Store* store : stores_)
    listed[store->budget().get()] += store->Sizes().filter_bytes;
  double bytes = 0;
  for (const auto& each : Shared().capped) {
    const std::shared_ptr<Budget> budget = each.lock();
    if (budget == nullptr || !(budget->goal == goal_)) continue;
    bytes += std::max(0.0, static_cast<double>(budget->readers->early_bytes) -
                               listed[budget.get()]);
  }
  return bytes;
}

double Pool::FilterBytes() const {
  double bytes = unlisted_bytes_;
  for (const Store* store : stores_) bytes += store->Sizes().filter_bytes;
  return bytes;
}

Pool::Spending Pool::Spent(const Job* job, double more_entries) const {
  if (goal_.kind == Goal::Kind::kFit && goal_.memory_bytes == 0) return {};
  Spending spent = {static_cast<double>(goal_.memory_bytes), FilterBytes()};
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
    spent.allowed = goal_.bits_per_key * entries / 8;
  }
  return spent;
}

// The one correction. Files keep their bits while the tree and the lookups
// change, so what they spend drifts from the aim. New files are planned for a
// total that is as much the other way, times a gain, which leaves a steady
// drift at 1 / (1 + gain) of its size. It settles because the drift is averaged
// over a file's life, and so is not chased before new files have had an effect.
double Pool::CorrectedAim(double kept) {
  constexpr double kGain = 3;
  const bool is_cap = goal_.kind == Goal::Kind::kFit;
  // An average grows with the keys, but a cap must leave room for them: a
  // tenth for the growth during a file's life, and as much for full upper
  // levels.
  constexpr double kCapRoom = 0.2;
  const double aim = is_cap ? 1 / (1 + kCapRoom) : 1;
  const double headroom = 1 + kTolerance - aim;

  const Spending spent = Spent(nullptr, 0);
  if (spent.allowed <= 0) return aim;
  // A small excess may be this goal's own, from before a restart.
  if (std::exchange(has_inherited_, false) &&
      spent.bytes > (1 + 2 * kTolerance) * spent.allowed) {
    excused_bytes_ = kUnlimited;
  }
  excused_bytes_ =
      std::clamp(spent.bytes - aim * spent.allowed, 0.0, excused_bytes_);
  const double drift = (spent.bytes - excused_bytes_) / spent.allowed - aim;
  // Past half of the headroom, there is no time to average. But only a lasting
  // saving is spent, since a new last level saves on purpose.
  drift_ = std::clamp(kept * drift_ + (1 - kept) * drift, drift - headroom / 2,
                      std::max(drift + headroom / 2, 0.0));
  // One compaction may rewrite all the filters, and must not pass the limit.
  drift_ = std::clamp(drift_, is_cap ? 0 : -kTolerance / kGain, headroom);
  // Nor need new files make up for the very files that they replace.
  double staying = 1;
  for (const Store* store : stores_) {
    for (const auto& [id, job] : store->jobs)
      staying -= job.input_bytes / std::max(spent.bytes, 1.0);
  }
  return aim - kGain * std::min(drift_, drift_ * std::max(staying, 0.0));
}

Price Pool::PriceFor(const std::vector<FileDemand>& files, double aim) const {
  if (goal_.kind == Goal::Kind::kAverage) {
    return PriceForAverage(files, aim * goal_.bits_per_key);
  }
  const Price rate = PriceForRate(files);
  const auto cap = static_cast<double>(goal_.memory_bytes);
  return cap == 0 ? rate : FitCap(rate, files, aim * cap - unlisted_bytes_);
}

void Pool::Reprice(bool now) {
  if (!now && !has_inherited_ && !IsPlanStale(changes_, files_)) return;
  changes_ = entries_ = files_ = 0;
  for (Store* store : stores_) {
    store->SurveyWithoutKeys();
    entries_ += store->model().entries();
    files_ += static_cast<double>(store->files().size());
  }
  const double kept = std::exp(-std::exchange(flushed_entries_, 0) /
                               std::max(kRememberedGrowth * entries_, 1.0));
  double lookups = 0;
  for (Store* store : stores_) lookups += store->AgeLookups(kept);
  for (Store* store : stores_) store->CountPoolLookups(lookups);

  std::vector<FileDemand> files;
  std::map<std::shared_ptr<rocksdb::Cache>, CacheUsers> caches;
  for (Store* store : stores_) {
    CacheUsers& users = caches[store->cache().lock()];
    users.stores.push_back(store);
    users.write_buffers.insert(store->write_buffers.lock());
    for (const auto& [number, file] : store->model().files()) {
      // Such a file has no filter now, and would get none from a rewrite.
      if (store->optimizes_for_hits && file.sizes->filter_bytes == 0) {
        continue;
      }
      files.push_back(
          store->DemandOf(*file.sizes, store->model().Of(number), entries_));
      users.files.push_back(files.back());
    }
  }

  unlisted_bytes_ = UnlistedBytes();
  const Price price = PriceFor(files, CorrectedAim(kept));
  for (const auto& [cache, users] : caches) {
    std::optional<Price> own;
    if (!files.empty()) {
      own = cache == nullptr || goal_.kind != Goal::Kind::kFit
                ? price
                : FitCache(price, users.files,
                           BytesForBlocks(*cache, users.write_buffers));
    }
    for (Store* store : users.stores) store->price = own;
  }
}

double Pool::MostBits(const Job& job, double entries) {
  const Spending spent = Spent(&job, entries);
  const double room =
      (1 + kTolerance) * spent.allowed + excused_bytes_ - spent.bytes;
  const double bits = 8 * room / std::max(entries, 1.0);
  // No file of the average size can make the average worse.
  return std::max(
      bits, goal_.kind == Goal::Kind::kAverage ? goal_.bits_per_key : 0.0);
}

bool Pool::HasJustFilled() {
  if (goal_.memory_bytes == 0) return false;
  const double share = FilterBytes() / static_cast<double>(goal_.memory_bytes);
  const bool was_full = is_full_;
  is_full_ = share > (was_full ? 1 - 2 * kTolerance : 1 + kTolerance / 2);
  return is_full_ && !was_full;
}

}  // namespace trommel::plugin
