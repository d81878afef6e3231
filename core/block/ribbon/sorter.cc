#include "core/block/ribbon/sorter.h"

#include <algorithm>
#include <numeric>

namespace trommel::block::ribbon {

void Sorter::ForEachShard(HashList hashes, size_t layer_units,
                          const std::function<void(Units)>& visit) {
  // Shards of 16,000 rows sort within the second-level cache. Huge layers get
  // larger ones, since writing to too many at once thrashes it as well.
  constexpr size_t kMaxShards = 1024;
  unsigned shift = 11;
  while (layer_units >> shift >= kMaxShards) ++shift;

  std::vector<HashList> shards(((layer_units - 1) >> shift) + 1);
  if (shards.size() == 1) {
    shards.front() = std::move(hashes);
  } else {
    size_t left = hashes.size();
    for (auto& page : hashes.TakePages()) {
      const size_t count = std::min(left, HashList::kPageHashes);
      for (size_t i = 0; i < count; ++i) {
        const uint64_t hash = (*page)[i];
        shards[UnitOf(hash, layer_units) >> shift].Add(hash);
      }
      left -= count;
      page.reset();
    }
  }

  for (size_t shard = 0; shard < shards.size(); ++shard) {
    const size_t first_unit = shard << shift;
    const Units units =
        Sort(shards[shard], layer_units, first_unit,
             std::min(size_t{1} << shift, layer_units - first_unit));
    shards[shard] = HashList();
    visit(units);
  }
}

Units Sorter::Sort(const HashList& hashes, size_t layer_units,
                   size_t first_unit, size_t count) {
  if (rows_.size() < hashes.size() + kRowPadding) {
    rows_.resize(hashes.size() + kRowPadding);
  }
  // Counts sit two places up, so that the sums and then the scatter each move
  // them down by one.
  starts_.assign(count + 2, 0);
  size_t* starts = starts_.data();
  uint64_t* rows = rows_.data();
  hashes.ForEachPage([=](const uint64_t* page, size_t size) {
    for (size_t i = 0; i < size; ++i) {
      ++starts[UnitOf(page[i], layer_units) - first_unit + 2];
    }
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  hashes.ForEachPage([=](const uint64_t* page, size_t size) {
    for (size_t i = 0; i < size; ++i) {
      const uint64_t hash = page[i];
      rows[starts[UnitOf(hash, layer_units) - first_unit + 1]++] = hash;
    }
  });
  return {rows, starts, count};
}

}  // namespace trommel::block::ribbon
