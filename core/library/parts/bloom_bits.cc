#include "core/library/parts/bloom_bits.h"

#include <algorithm>
#include <numeric>

#include "core/library/parts/bloom_shape.h"
#include "core/library/parts/checks.h"

namespace trommel::library {
namespace {

// Keys whose cache misses overlap.
constexpr size_t kBloomBatch = 128;

}  // namespace

void BloomLayout::Write(FileWriter& out) const {
  WriteShape(out, unfolded);
  out.Number(folds);
}

BloomLayout BloomLayout::Read(FileReader& in) {
  BloomLayout layout{ReadShape(in)};
  layout.folds = in.Number("folds", 0, BitWidth(layout.unfolded.slots));
  return layout;
}

BloomBits::BloomBits(BloomShape shape)
    : layout_{CheckedShape(shape)}, bits_(shape.slots) {}

double BloomBits::FpRate() const {
  return FpRateWithUsed(shape(), bits_.CountSet());
}

uint32_t BloomBits::Insert(Key key) {
  const BloomLayout layout = layout_;
  uint32_t newly_set = 0;
  for (uint32_t i = 0; i < layout.unfolded.hashes; ++i) {
    const uint64_t bit = layout.Bit(key, i);
    newly_set += bits_.Get(bit) ? 0 : 1;
    bits_.Set(bit);
  }
  return newly_set;
}

void BloomBits::InsertBatch(const Key* keys, size_t count) {
  const BloomLayout layout = layout_;
  uint64_t places[kBloomBatch];
  for (size_t first = 0; first < count; first += kBloomBatch) {
    const size_t run = std::min(kBloomBatch, count - first);
    for (uint32_t i = 0; i < layout.unfolded.hashes; ++i) {
      for (size_t j = 0; j < run; ++j) {
        places[j] = layout.Bit(keys[first + j], i);
        bits_.Prefetch(places[j]);
      }
      for (size_t j = 0; j < run; ++j) bits_.Set(places[j]);
    }
  }
}

bool BloomBits::MayContain(Key key) const {
  // One bit is a coin toss for the branch predictor; four seldom all pass.
  uint64_t all = 1;
  for (uint32_t i = 0; i < layout_.unfolded.hashes; ++i) {
    all &= static_cast<uint64_t>(bits_.Get(layout_.Bit(key, i)));
    if (i % 4 == 3 && all == 0) return false;
  }
  return all != 0;
}

// One round for each hash, over the keys that are still in the running.
void BloomBits::MayContainBatch(const Key* keys, size_t count,
                                bool* answers) const {
  std::fill_n(answers, count, false);
  uint64_t places[kBloomBatch];
  size_t running[kBloomBatch];
  for (size_t first = 0; first < count; first += kBloomBatch) {
    size_t left = std::min(kBloomBatch, count - first);
    std::iota(running, running + left, first);
    for (uint32_t i = 0; i < layout_.unfolded.hashes && left > 0; ++i) {
      for (size_t j = 0; j < left; ++j) {
        places[j] = layout_.Bit(keys[running[j]], i);
        bits_.Prefetch(places[j]);
      }
      size_t kept = 0;
      for (size_t j = 0; j < left; ++j) {
        running[kept] = running[j];
        kept += bits_.Get(places[j]) ? 1 : 0;
      }
      left = kept;
    }
    for (size_t j = 0; j < left; ++j) answers[running[j]] = true;
  }
}

void BloomBits::RequireSameLayout(const BloomBits& other) const {
  RequireSameShape(shape(), other.shape());
  RequireSame("slots before folding", layout_.unfolded.slots,
              other.layout_.unfolded.slots);
}

void BloomBits::UnionWith(const BloomBits& other) {
  RequireSameLayout(other);
  bits_.Or(other.bits_);
}

void BloomBits::IntersectWith(const BloomBits& other) {
  RequireSameLayout(other);
  bits_.And(other.bits_);
}

void BloomBits::Fold() {
  Require(bits_.size() > 1, "cannot fold a filter of one bit");
  BloomLayout layout = layout_;
  if (layout.unfolded.slots % 2 == 0) {
    layout.unfolded.slots /= 2;
  } else {
    ++layout.folds;
  }
  BitArray folded(layout.bits());
  bits_.ForEachSet([&](uint64_t bit) { folded.Set(bit / 2); });
  *this = BloomBits(layout, std::move(folded));
}

void BloomBits::Write(FileWriter& out) const {
  layout_.Write(out);
  bits_.Write(out);
}

BloomBits BloomBits::Read(FileReader& in) {
  const BloomLayout layout = BloomLayout::Read(in);
  return {layout, BitArray::Read(in, layout.bits())};
}

}  // namespace trommel::library
