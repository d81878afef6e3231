#include "bench/scenes/play.h"

#include <trommel/rocksdb.h>

#include <algorithm>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "bench/common/await_compactions.h"
#include "bench/common/status.h"
#include "bench/scenes/filter_rates.h"
#include "bench/scenes/stores.h"
#include "bench/scenes/writes.h"
#include "plugin/policy/policy_string.h"

namespace trommel::bench {
namespace {

bool SharesAPool(const Contender& contender) {
  for (const StorePolicy& store : contender.stores) {
    plugin::FullOptions options;
    if (plugin::ParsePolicyString(store.policy.text, &options).ok() &&
        options.fit)
      return true;
  }
  return false;
}

void RewriteAFifth(const std::vector<OpenStore>& stores) {
  std::set<rocksdb::DB*> done;
  for (const OpenStore& store : stores) {
    if (!done.insert(store.db).second) continue;
    uint64_t bytes = 0;
    store.db->GetAggregatedIntProperty(
        rocksdb::DB::Properties::kLiveSstFilesSize, &bytes);
    Check(RewriteFilters(store.db, bytes / 5), store.db->GetName());
  }
  for (const OpenStore& store : stores) {
    Check(AwaitCompactions(*store.db, store.family), store.db->GetName());
  }
}

bool OpensBefore(const Scene& scene, size_t flush) {
  const uint64_t sessions = std::min(scene.reopens + 1, scene.flushes);
  // The first session to begin at this flush or later.
  const uint64_t next = (flush * sessions + scene.flushes - 1) / scene.flushes;
  return next * scene.flushes / sessions == flush ||
         (scene.restart && flush == scene.FirstLateFlush());
}

// They are spread evenly over the late flushes, and end with the last.
bool IsCheckpoint(const Scene& scene, size_t flush) {
  const size_t first = scene.FirstLateFlush();
  if (flush < first) return false;
  const auto due = [&](size_t done) {
    return done * scene.checkpoints / (scene.flushes - first);
  };
  return due(flush - first + 1) > due(flush - first);
}

Measurement CountAtCheckpoint(const Scene& scene,
                              const std::vector<OpenStore>& stores,
                              Prober& prober) {
  Measurement after_flush = prober.Measure(stores, {scene.lookups_per_flush});
  if (!scene.warm_checkpoints) return after_flush;
  // Enough to meet each partition of a filter several times, hot or not.
  const uint64_t lookups =
      scene.lookups.value_or(std::max<uint64_t>(1'000, scene.keys / 100));
  prober.Measure(stores, {lookups});
  return prober.Measure(stores, {lookups});
}

Figures Average(const std::vector<Checkpoint>& checkpoints,
                std::optional<size_t> store) {
  const double count = checkpoints.size();
  Figures mean;
  for (const Checkpoint& checkpoint : checkpoints) {
    const FileLoad total = checkpoint.Total(store);
    mean.bits_per_key += total.bits_per_key() / count;
    mean.highest_bits_per_key =
        std::max(mean.highest_bits_per_key, total.bits_per_key());
    mean.filter_bytes += total.filter_bytes / count;
    mean.highest_filter_bytes =
        std::max(mean.highest_filter_bytes, total.filter_bytes);
    mean.wasted_reads += total.wasted_reads / count;
    const Tally all = checkpoint.counted.Total();
    const Tally& own = store ? checkpoint.counted.stores[*store] : all;
    mean.block_reads += all.PerLookup(own.block_reads()) / count;
  }
  return mean;
}

void Grow(const Stage& stage, Surveyor& surveyor, tools::ProgressBar& progress,
          Outcome& outcome) {
  using Clock = std::chrono::steady_clock;
  const Scene& scene = stage.scene;
  Traffic traffic(stage, scene.stores);
  Prober prober(scene, stage.data, traffic);
  std::unique_ptr<Stores> open;
  for (size_t flush = 0; flush < scene.flushes; ++flush) {
    ThrowIfInterrupted();
    const Clock::time_point start = Clock::now();
    if (OpensBefore(scene, flush)) {
      open.reset();
      open = std::make_unique<Stores>(scene, stage.options, outcome.contender,
                                      stage.work_dir.PathOf(outcome.database));
    }
    const std::vector<OpenStore>& stores = open->all();
    WriteFlush(stage, flush, stores);
    outcome.load_seconds +=
        std::chrono::duration<double>(Clock::now() - start).count();
    traffic.Advance(flush);
    progress.Advance(1);
    if (!IsCheckpoint(scene, flush)) {
      prober.Measure(stores, {scene.lookups_per_flush});
      continue;
    }

    if (scene.rewrite && outcome.checkpoints.empty()) {
      RewriteAFifth(stores);
    }
    if (scene.before_checkpoint) scene.before_checkpoint(stores);
    Checkpoint& checkpoint = outcome.checkpoints.emplace_back();
    checkpoint.flushes = flush + 1;
    checkpoint.counted = CountAtCheckpoint(scene, stores, prober);
    for (size_t i = 0; i < stores.size(); ++i) {
      surveyor.Survey(i, stores[i], traffic, checkpoint);
    }
  }
  outcome.wrong = prober.wrong();
}

}  // namespace

Outcome Play(const Stage& stage, const Contender& contender,
             const std::string& database, tools::ProgressBar& progress) {
  static std::mutex pools;
  std::unique_lock alone(pools, std::defer_lock);
  if (SharesAPool(contender)) alone.lock();

  Outcome outcome;
  outcome.contender = contender;
  outcome.database = database;
  Surveyor surveyor(stage, contender);
  Grow(stage, surveyor, progress, outcome);
  if (stage.scene.form == Scene::Form::kGrowing) {
    outcome.error =
        MeasureWastedReads(contender, surveyor.filters(), outcome.checkpoints);
  }

  static_cast<Figures&>(outcome) = Average(outcome.checkpoints, std::nullopt);
  for (size_t store = 0; store < contender.stores.size(); ++store) {
    outcome.stores.push_back(Average(outcome.checkpoints, store));
  }
  for (const Checkpoint& checkpoint : outcome.checkpoints) {
    outcome.limit +=
        checkpoint.Limit(stage.scene.bits_per_key) / outcome.checkpoints.size();
    outcome.counted.Add(checkpoint.counted.Total());
  }
  return outcome;
}

}  // namespace trommel::bench
