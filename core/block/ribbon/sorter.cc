#include "core/block/ribbon/sorter.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace trommel::block::ribbon {
namespace {

// Calls find(unit) for the unit of each hash, and then write(hash, found) with
// its result. Taking a few hashes through each step together keeps loads ahead
// of stores to unknown addresses, which many processors make them wait for.
template <typename Find, typename Write>
void Distribute(const uint64_t* hashes, size_t count, size_t layer_units,
                Find find, Write write) {
  constexpr size_t kTogether = 4;
  size_t done = 0;
  for (; done + kTogether <= count; done += kTogether) {
    size_t units[kTogether];
    decltype(find(0)) found[kTogether];
    uint64_t some[kTogether];
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) {
      some[i] = hashes[done + i];
      units[i] = UnitOf(some[i], layer_units);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) found[i] = find(units[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) write(some[i], found[i]);
  }
  for (; done < count; ++done) {
    write(hashes[done], find(UnitOf(hashes[done], layer_units)));
  }
}

}  // namespace

void Sorter::ForEachShard(HashList hashes, size_t layer_units,
                          const std::function<void(SortedRows)>& visit) {
  // Shards of 16,000 rows sort within the second-level cache. Huge layers get
  // larger ones, since writing to too many at once thrashes it as well.
  constexpr size_t kMaxShards = 1024;
  constexpr unsigned kMinShardShift = 11;
  static_assert(kMinShardShift >= kMaxBucketShift, "shards are whole buckets");
  unsigned shift = kMinShardShift;
  while (layer_units >> shift >= kMaxShards) ++shift;

  std::vector<HashList> shards(((layer_units - 1) >> shift) + 1);
  if (shards.size() == 1) {
    shards.front() = std::move(hashes);
  } else {
    size_t left = hashes.size();
    for (auto& page : hashes.TakePages()) {
      const size_t count = std::min(left, HashList::kPageHashes);
      Distribute(
          page->data(), count, layer_units,
          [lists = shards.data(), shift](size_t unit) {
            return lists[unit >> shift].Extend();
          },
          [](uint64_t hash, uint64_t* place) { *place = hash; });
      left -= count;
      page.reset();
    }
  }

  for (size_t shard = 0; shard < shards.size(); ++shard) {
    const size_t first_unit = shard << shift;
    const SortedRows units =
        Sort(shards[shard], layer_units, first_unit,
             std::min(size_t{1} << shift, layer_units - first_unit));
    shards[shard] = HashList();
    visit(units);
  }
}

SortedRows Sorter::Sort(const HashList& hashes, size_t layer_units,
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
    Distribute(
        page, size, layer_units,
        [=](size_t unit) {
          assert(unit - first_unit < count);
          return ++starts[unit - first_unit + 2];
        },
        [](uint64_t /*hash*/, size_t /*rank*/) {});
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  hashes.ForEachPage([=](const uint64_t* page, size_t size) {
    Distribute(
        page, size, layer_units,
        [=](size_t unit) { return starts[unit - first_unit + 1]++; },
        [=](uint64_t hash, size_t place) { rows[place] = hash; });
  });
  return {rows, starts, count};
}

}  // namespace trommel::block::ribbon
