#include "core/block/ribbon/band.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "core/base/bytes.h"
#include "core/block/prefetch.h"

namespace trommel::block::ribbon {

void Band::Append(size_t skipped, SortedRows units) {
  assert(skipped + units.count <= size_t{1} << kMaxBucketShift);
  Front front = {open_.data() + passed_, taken_,
                 static_cast<unsigned>((pivots_.size() + passed_) % kRowSlots)};
  for (size_t unit = 0; unit < skipped; ++unit) front.Advance();
  front = kernels_.eliminate(front, units);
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
  return pivots_.size() / kUnitSlots;
}

void Band::Solve(const Shape& shape, char* out) {
  constexpr size_t kPageUnits = HashList::kPageHashes / kUnitSlots;
  static_assert(kPageUnits % kRowUnits == 0);
  assert(taken_ == 0 && pivots_.size() == shape.stored_units * kUnitSlots);

  SolutionWords words = kUnstoredWords;
  const auto pages = pivots_.TakePages();
  const auto pivots_of = [&](size_t unit) {
    return pages[unit / kPageUnits]->data() + unit % kPageUnits * kUnitSlots;
  };
  const size_t last_plane = shape.LastPlane();
  for (size_t group = DivideRoundingUp(shape.stored_units, kRowUnits);
       group-- > 0;) {
    const size_t first = group * kRowUnits;
    const size_t units = std::min(kRowUnits, shape.stored_units - first);
    // The processor's own prefetcher is slow to follow small pages backwards.
    for (size_t back = 1; back <= std::min(first, kRowUnits); ++back) {
      Prefetch(pivots_of(first - back));
    }
    kernels_.solve(pivots_of(first), first, units,
                   DivideRoundingUp(shape.Width(first + units - 1), kPlaneBits),
                   words);

    for (size_t plane = 0; plane < last_plane; ++plane) {
      std::memcpy(out + shape.Offset(plane, first), words[plane].data(),
                  units * kPlaneBits);
    }
    // Each word overwrites the bytes that the one before does not need.
    char packed[sizeof(PlaneWords)];
    size_t bytes = 0;
    for (size_t unit = 0; unit < units; ++unit) {
      Store(packed + bytes, words[last_plane][unit]);
      bytes += shape.Width(first + unit) - last_plane * kPlaneBits;
    }
    std::memcpy(out + shape.Offset(last_plane, first), packed, bytes);
  }
}

}  // namespace trommel::block::ribbon
