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

}  // namespace

LoadPlan::LoadPlan(const Settings& settings, size_t keys)
    : keys_(keys), flushes_(std::min<size_t>(settings.flushes, keys)) {
  Random random(settings.seed, Random::Use::kLoad);
  std::vector<uint32_t> order(keys);
  std::iota(order.begin(), order.end(), 0);
  if (settings.shape != Shape::kAscending) {
    for (size_t i = keys; i > 1; --i) {
      std::swap(order[i - 1], order[random.Below(i)]);
    }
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
