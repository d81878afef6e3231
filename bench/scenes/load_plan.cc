#include "bench/scenes/load_plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bench/scenes/data_set.h"

namespace trommel::bench {
namespace {

void SortByKey(std::vector<Write>& writes) {
  std::stable_sort(writes.begin(), writes.end(),
                   [](Write a, Write b) { return a.key < b.key; });
  writes.erase(std::unique(writes.begin(), writes.end(),
                           [](Write a, Write b) { return a.key == b.key; }),
               writes.end());
}

// Shuffles `order` so that its last `late` keys lie among a tenth of the
// others.
void ShuffleWithColdEnd(std::vector<uint32_t>& order, size_t late,
                        Random& random) {
  const size_t early = order.size() - late;
  uint32_t* const range = order.data() + early / 2;
  random.Shuffle(range, late + early / 10);
  std::rotate(range, range + late, order.data() + order.size());
  random.Shuffle(order.data(), early);
}

// The stores grow side by side: the next flush is of the one that fills its
// memtable first.
size_t NextStore(const Scene& scene, const std::vector<size_t>& flushed) {
  const auto due = [&](size_t store) {
    return (flushed[store] + 1) / scene.stores[store].key_share;
  };
  size_t next = 0;
  for (size_t store = 1; store < flushed.size(); ++store) {
    if (due(store) < due(next)) next = store;
  }
  return next;
}

}  // namespace

std::vector<Flush> PlanLoad(const Scene& scene) {
  const auto first_key = [&](size_t flush) {
    return flush * scene.keys / scene.flushes;
  };
  Random random(scene.seed, Random::Use::kLoad);
  std::vector<uint32_t> order(scene.keys);
  std::iota(order.begin(), order.end(), 0);
  if (scene.cold) {
    ShuffleWithColdEnd(order, scene.keys - first_key(scene.FirstLateFlush()),
                       random);
  } else if (scene.shape != TreeShape::kAscending) {
    random.Shuffle(order.data(), order.size());
  }

  // It holds 100 of the default 340 flushes, and moves in ten steps.
  const size_t window = std::max<size_t>(1, scene.flushes * 100 / 340);
  const size_t step = std::max<size_t>(1, window / 10);
  std::vector<Flush> plan(scene.flushes);
  std::vector<size_t> flushed(scene.stores.size());
  std::vector<std::vector<uint32_t>> written(scene.stores.size());
  for (size_t i = 0; i < plan.size(); ++i) {
    Flush& flush = plan[i];
    flush.store = NextStore(scene, flushed);
    ++flushed[flush.store];
    if (const size_t moved = i / step * step; scene.window && moved > window) {
      flush.first_kept = first_key(moved - window);
    }

    std::vector<uint32_t>& keys = written[flush.store];
    const size_t older = keys.size();
    for (size_t at = first_key(i); at < first_key(i + 1); ++at) {
      keys.push_back(order[at]);
      flush.writes.push_back({order[at], false});
    }
    const auto revisit = [&](double per_new_key, bool is_delete) {
      int64_t count = std::llround(per_new_key * keys.size()) -
                      std::llround(per_new_key * older);
      for (; older > 0 && count > 0; --count) {
        flush.writes.push_back({keys[random.Below(older)], is_delete});
      }
    };
    revisit(scene.overwrites, false);
    revisit(scene.deletes, true);
    SortByKey(flush.writes);
  }
  return plan;
}

}  // namespace trommel::bench
