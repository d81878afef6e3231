#include "core/block/ribbon/sorter.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace trommel::block::ribbon {
namespace {

// Calls find(block) for the block of each hash, and then write(hash, found)
// with its result. Taking a few hashes through each step together keeps loads
// ahead of stores to unknown addresses, which many processors make them wait
// for.
template <typename Find, typename Write>
void Distribute(const uint64_t* hashes, size_t count, size_t layer_blocks,
                Find find, Write write) {
  constexpr size_t kTogether = 4;
  size_t done = 0;
  for (; done + kTogether <= count; done += kTogether) {
    size_t blocks[kTogether];
    decltype(find(0)) found[kTogether];
    uint64_t some[kTogether];
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) {
      some[i] = hashes[done + i];
      blocks[i] = StartBlock(some[i], layer_blocks);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) found[i] = find(blocks[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < kTogether; ++i) write(some[i], found[i]);
  }
  for (; done < count; ++done) {
    write(hashes[done], find(StartBlock(hashes[done], layer_blocks)));
  }
}

}  // namespace

void Sorter::ForEachShard(HashList hashes, size_t layer_blocks,
                          const std::function<void(SortedRows)>& visit) {
  // Shards of 16,000 rows sort within the second-level cache. Huge layers get
  // larger ones, since writing to too many at once thrashes it as well.
  constexpr size_t kMaxShards = 1024;
  constexpr unsigned kMinShardShift = 11;
  static_assert(kMinShardShift >= kMaxBucketShift, "shards are whole buckets");
  unsigned shift = kMinShardShift;
  while (layer_blocks >> shift >= kMaxShards) ++shift;

  std::vector<HashList> shards(((layer_blocks - 1) >> shift) + 1);
  if (shards.size() == 1) {
    shards.front() = std::move(hashes);
  } else {
    size_t left = hashes.size();
    for (auto& page : hashes.TakePages()) {
      const size_t count = std::min(left, HashList::kPageHashes);
      Distribute(
          page->data(), count, layer_blocks,
          [lists = shards.data(), shift](size_t block) {
            return lists[block >> shift].Extend();
          },
          [](uint64_t hash, uint64_t* place) { *place = hash; });
      left -= count;
      page.reset();
    }
  }

  for (size_t shard = 0; shard < shards.size(); ++shard) {
    const size_t first_block = shard << shift;
    const SortedRows blocks =
        Sort(shards[shard], layer_blocks, first_block,
             std::min(size_t{1} << shift, layer_blocks - first_block));
    shards[shard] = HashList();
    visit(blocks);
  }
}

SortedRows Sorter::Sort(const HashList& hashes, size_t layer_blocks,
                        size_t first_block, size_t count) {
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
        page, size, layer_blocks,
        [=](size_t block) {
          assert(block - first_block < count);
          return ++starts[block - first_block + 2];
        },
        [](uint64_t /*hash*/, size_t /*rank*/) {});
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  hashes.ForEachPage([=](const uint64_t* page, size_t size) {
    Distribute(
        page, size, layer_blocks,
        [=](size_t block) { return starts[block - first_block + 1]++; },
        [=](uint64_t hash, size_t place) { rows[place] = hash; });
  });
  return {rows, starts, count};
}

}  // namespace trommel::block::ribbon
