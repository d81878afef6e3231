#include "bench/reads/load_plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bench/reads/data_set.h"

namespace trommel::bench {
namespace {

void SortByKey(std::vector<Write>& writes) {
  std::stable_sort(writes.begin(), writes.end(),
                   [](Write a, Write b) { return a.key < b.key; });
  writes.erase(std::unique(writes.begin(), writes.end(),
                           [](Write a, Write b) { return a.key == b.key; }),
               writes.end());
}

void Shuffle(uint32_t* keys, size_t count, Random& random) {
  for (size_t i = count; i > 1; --i) {
    std::swap(keys[i - 1], keys[random.Below(i)]);
  }
}

// Shuffles `order` so that its last `late` keys lie among a tenth of the
// others.
void ShuffleWithColdEnd(std::vector<uint32_t>& order, size_t late,
                        Random& random) {
  const size_t early = order.size() - late;
  uint32_t* const range = order.data() + early / 2;
  Shuffle(range, late + early / 10, random);
  std::rotate(range, range + late, order.data() + order.size());
  Shuffle(order.data(), early, random);
}

}  // namespace

LoadPlan::LoadPlan(const Settings& settings, size_t keys)
    : keys_(keys), flushes_(std::min<size_t>(settings.flushes, keys)) {
  Random random(settings.seed, Random::Use::kLoad);
  std::vector<uint32_t> order(keys);
  std::iota(order.begin(), order.end(), 0);
  if (settings.scene && settings.scene->cold) {
    const size_t early = FirstLateFlush(flushes_.size());
    ShuffleWithColdEnd(order, keys - early * keys / flushes_.size(), random);
  } else if (settings.shape != TreeShape::kAscending) {
    Shuffle(order.data(), keys, random);
  }

  for (size_t flush = 0; flush < flushes_.size(); ++flush) {
    const size_t begin = flush * keys / flushes_.size();
    const size_t end = (flush + 1) * keys / flushes_.size();
    std::vector<Write>& writes = flushes_[flush];
    for (size_t i = begin; i < end; ++i) writes.push_back({order[i], false});

    const auto revisit = [&](double per_new_key, bool is_delete) {
      const int64_t count =
          std::llround(per_new_key * end) - std::llround(per_new_key * begin);
      for (int64_t i = 0; i < count; ++i) {
        writes.push_back({order[random.Below(begin)], is_delete});
      }
    };
    if (flush > 0) {
      revisit(settings.overwrites, false);
      revisit(settings.deletes, true);
    }
    SortByKey(writes);
  }
}

std::vector<bool> LoadPlan::LiveKeys(size_t dropped_flushes) const {
  std::vector<bool> live(keys_);
  for (size_t flush = dropped_flushes; flush < flushes_.size(); ++flush) {
    for (const Write write : flushes_[flush]) {
      live[write.key] = !write.is_delete;
    }
  }
  return live;
}

}  // namespace trommel::bench
