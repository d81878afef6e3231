#include "core/library/parts/bloom_counters.h"

#include <algorithm>
#include <utility>

#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/key_hashes.h"

namespace trommel::library {

BloomCounters::BloomCounters(BloomShape shape, uint32_t max_width)
    : BloomCounters(shape, max_width,
                    PackedArray(CheckedShape(shape).slots, kFirstWidth)) {}

BloomCounters::BloomCounters(BloomShape shape, uint32_t max_width,
                             PackedArray counters)
    : shape_(shape),
      full_(LowBits(max_width)),
      counters_(std::move(counters)) {}

uint64_t BloomCounters::Count(Key key) const {
  uint64_t lowest = full_;
  for (uint32_t i = 0; i < shape_.hashes; ++i) {
    lowest = std::min(lowest, counters_.Get(Position(key, i, shape_.slots)));
    // Testing after every counter would mispredict half the time.
    if (i % 4 == 3 && lowest == 0) break;
  }
  return lowest;
}

void BloomCounters::Add(uint64_t slot, uint64_t copies) {
  counters_.SetWidening(slot, AddUpTo(full_, counters_.Get(slot), copies));
}

void BloomCounters::AddToAll(Key key, uint64_t copies) {
  uint64_t slots[kMaxHashes];
  for (uint32_t i = 0; i < shape_.hashes; ++i) {
    slots[i] = Position(key, i, shape_.slots);
    counters_.Prefetch(slots[i]);
  }
  for (uint32_t i = 0; i < shape_.hashes; ++i) Add(slots[i], copies);
}

void BloomCounters::AddToLowest(Key key, uint64_t copies) {
  const uint64_t count = AddUpTo(full_, Count(key), copies);
  for (uint32_t i = 0; i < shape_.hashes; ++i) {
    const uint64_t slot = Position(key, i, shape_.slots);
    counters_.SetWidening(slot, std::max(counters_.Get(slot), count));
  }
}

bool BloomCounters::Subtract(Key key, uint64_t copies) {
  if (Count(key) < copies) return false;
  for (uint32_t i = 0; i < shape_.hashes; ++i) {
    const uint64_t slot = Position(key, i, shape_.slots);
    const uint64_t count = counters_.Get(slot);
    // A false positive that has one slot twice could take it below zero.
    if (count != full_) counters_.Set(slot, count - std::min(count, copies));
  }
  return true;
}

void BloomCounters::UnionWith(const BloomCounters& other) {
  RequireSameShape(shape_, other.shape_);
  for (uint64_t slot = 0; slot < shape_.slots; ++slot)
    Add(slot, other.counters_.Get(slot));
}

FilterDescription BloomCounters::Describe() const {
  return DescribeUsedBloom(shape_, counters_.width(), counters_.CountNonZero());
}

void BloomCounters::Write(FileWriter& out) const {
  WriteShape(out, shape_);
  counters_.Write(out);
}

BloomCounters BloomCounters::Read(FileReader& in, uint32_t max_width) {
  const BloomShape shape = ReadShape(in);
  return {shape, max_width, PackedArray::Read(in, shape.slots, max_width)};
}

}  // namespace trommel::library
