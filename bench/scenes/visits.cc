#include "bench/scenes/visits.h"

#include <algorithm>
#include <deque>

#include "bench/scenes/stores.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

// A million lookups count 1.5 reads in 1,000 to within 5%. Slow policies stop
// early, by when their count is within 2%.
constexpr StopAt kPreciseCount = {1'000'000, UINT64_MAX, 10'000};
// Without filters, the reads hardly vary from key to key.
constexpr StopAt kUnfilteredCount = {20'000, UINT64_MAX, 10'000};
// Either limit counts all block reads to within a few percent.
constexpr StopAt kCachedCount = {200'000, 8'000};

rocksdb::Options Frozen(const Stage& stage, const Scene& scene) {
  rocksdb::Options options = stage.options;
  options.disable_auto_compactions = true;
  options.use_direct_reads = scene.direct_io;
  return options;
}

// One policy's stores, reopened as `scene` describes them.
struct Visitor {
  Visitor(const Stage& stage, const Scene& scene, const Outcome& outcome,
          const Contender& contender)
      : stores(scene, Frozen(stage, scene), contender,
               stage.work_dir.PathOf(outcome.database)),
        traffic(stage, scene.stores),
        prober(scene, stage.data, traffic) {
    const size_t kept = scene.shape == TreeShape::kFifo
                            ? outcome.checkpoints.back().runs.size()
                            : scene.flushes;
    if (kept == 0) {
      throw tools::Error("FIFO compaction kept no file; raise its size limit");
    }
    for (size_t flush = scene.flushes - kept; flush < scene.flushes; ++flush) {
      traffic.Advance(flush);
    }
  }

  Stores stores;
  Traffic traffic;
  Prober prober;
};

void TakeTurns(const Stage& stage, const Scene& scene,
               std::vector<Outcome>& outcomes) {
  const bool cached = scene.form != Scene::Form::kTree;
  const StopAt stop = scene.lookups ? StopAt{*scene.lookups}
                      : cached      ? kCachedCount
                                    : kPreciseCount;
  // A warm-up reads the cache's size twice over. Where that takes too long, the
  // reads are too rare to displace a filter.
  const uint64_t cache_blocks =
      scene.CacheBytes() / TableOptionsOf(stage.options).block_size;
  std::deque<Visitor> visitors;
  for (const Outcome& outcome : outcomes) {
    Visitor& visitor =
        visitors.emplace_back(stage, scene, outcome, outcome.contender);
    if (!cached) continue;
    visitor.prober.Measure(visitor.stores.all(),
                           {stop.lookups, 2 * cache_blocks + 1});
  }

  constexpr uint64_t kTurns = 100;
  const uint64_t turn = stop.lookups / kTurns + 1;
  tools::ProgressBar progress("Looking up", kTurns);
  for (bool done = false; !done; progress.Advance(1)) {
    done = true;
    for (Visitor& visitor : visitors) {
      done &= visitor.prober.Run(visitor.stores.all(), stop, turn);
    }
  }
  for (size_t i = 0; i < outcomes.size(); ++i) {
    outcomes[i].visits.push_back({scene.cache.bytes_per_key,
                                  scene.stores[0].found_share,
                                  visitors[i].prober.Take()});
    outcomes[i].wrong.Add(visitors[i].prober.wrong());
  }
}

// Reads every key back, and counts what the same files cost with no filters.
void CheckTree(const Stage& stage, Outcome& outcome) {
  Scene scene = stage.scene;
  scene.direct_io = false;
  {
    Visitor unfiltered(stage, scene, outcome, {{}, {{}}});
    StopAt stop = kUnfilteredCount;
    stop.lookups = std::min(stop.lookups, scene.lookups.value_or(UINT64_MAX));
    const Tally missing =
        unfiltered.prober.Measure(unfiltered.stores.all(), stop).missing;
    outcome.unfiltered_reads = missing.PerLookup(missing.data_reads);
  }
  scene.cache = {Cache::Kind::kDefault, 64 << 20};
  const Visitor visitor(stage, scene, outcome, outcome.contender);
  outcome.wrong.Add(
      CheckAllKeys(stage.data, visitor.traffic, visitor.stores.all()[0]));
}

}  // namespace

std::vector<double> HitShares(const Scene& scene) {
  if (scene.hit_share == 0) return {0};
  return {0, scene.hit_share};
}

void MakeVisits(const Stage& stage, std::vector<Outcome>& outcomes) {
  Scene scene = stage.scene;
  if (scene.direct_io) stage.work_dir.Sync();
  switch (scene.form) {
    case Scene::Form::kTree:
      if (scene.workload == Workload::kMixed) {
        scene.stores[0].found_share = scene.hit_share;
      }
      TakeTurns(stage, scene, outcomes);
      for (Outcome& outcome : outcomes) {
        CheckTree(stage, outcome);
        const Tally& missing = outcome.visits[0].lookups.missing;
        outcome.wasted_reads = missing.PerLookup(missing.data_reads);
        outcome.block_reads = outcome.visits[0].lookups.BlockReads();
        if (!outcome.policy().has_filter()) {
          outcome.unfiltered_reads = outcome.wasted_reads;
        }
      }
      break;
    case Scene::Form::kPressure:
      scene.filters_in_cache = true;
      for (const double hit_share : HitShares(scene)) {
        for (const double bytes_per_key : scene.cache_sweep) {
          scene.stores[0].found_share = hit_share;
          scene.cache = {Cache::Kind::kDefault, 0, bytes_per_key};
          TakeTurns(stage, scene, outcomes);
        }
      }
      break;
    case Scene::Form::kGrowing:
      if (scene.direct_io) TakeTurns(stage, scene, outcomes);
      break;
  }
}

}  // namespace trommel::bench
