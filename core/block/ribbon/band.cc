#include "core/block/ribbon/band.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "core/base/bytes.h"
#include "core/block/prefetch.h"

namespace trommel::block::ribbon {

void Band::Append(size_t skipped, SortedRows blocks) {
  assert(skipped + blocks.count <= size_t{1} << kMaxBucketShift);
  Front front = {open_.data() + passed_, taken_,
                 static_cast<unsigned>((pivots_.size() + passed_) % kRowSlots)};
  for (size_t block = 0; block < skipped; ++block) front.Advance();
  front = kernels_.eliminate(front, blocks);
  taken_ = front.taken;
  passed_ = front.pivots - open_.data();
  if (passed_ >= kFlushSlots) Flush();
}

void Band::Flush() {
  pivots_.Append(open_.data(), passed_);
  std::memmove(open_.data(), open_.data() + passed_,
               kRowSlots * sizeof(uint64_t));
  std::fill_n(open_.begin() + kRowSlots, passed_, 0);
  passed_ = 0;
}

size_t Band::Close() {
  while (taken_ != 0) Append(1, {nullptr, nullptr, 0});
  Flush();
  return pivots_.size() / kBlockSlots;
}

void Band::Solve(const Shape& shape, char* out) {
  constexpr size_t kPageBlocks = HashList::kPageHashes / kBlockSlots;
  static_assert(kPageBlocks % kRowBlocks == 0);
  assert(taken_ == 0 && pivots_.size() == shape.stored_blocks * kBlockSlots);

  SolutionWords words = kUnstoredWords;
  const auto pages = pivots_.TakePages();
  const auto pivots_of = [&](size_t block) {
    return pages[block / kPageBlocks]->data() +
           block % kPageBlocks * kBlockSlots;
  };
  const size_t last_group = shape.LastGroup();
  for (size_t run = DivideRoundingUp(shape.stored_blocks, kRowBlocks);
       run-- > 0;) {
    const size_t first = run * kRowBlocks;
    const size_t blocks = std::min(kRowBlocks, shape.stored_blocks - first);
    // The processor's own prefetcher is slow to follow small pages backwards.
    for (size_t back = 1; back <= std::min(first, kRowBlocks); ++back) {
      Prefetch(pivots_of(first - back));
    }
    kernels_.solve(
        pivots_of(first), first, blocks,
        DivideRoundingUp(shape.Width(first + blocks - 1), kGroupColumns),
        words);

    for (size_t group = 0; group < last_group; ++group) {
      std::memcpy(out + shape.Offset(group, first), words[group].data(),
                  blocks * kGroupColumns);
    }
    // Each word overwrites the bytes that the one before does not need.
    char packed[sizeof(GroupWords)];
    size_t bytes = 0;
    for (size_t block = 0; block < blocks; ++block) {
      Store(packed + bytes, words[last_group][block]);
      bytes += shape.Width(first + block) - last_group * kGroupColumns;
    }
    std::memcpy(out + shape.Offset(last_group, first), packed, bytes);
  }
}

}  // namespace trommel::block::ribbon
