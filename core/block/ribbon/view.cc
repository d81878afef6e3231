#include "core/block/ribbon/view.h"

#include <array>
#include <cassert>
#include <cmath>
#include <cstring>

namespace trommel::block::ribbon {
namespace {

// How many blocks, from the first, have a Window in the first group.
size_t RegularBlocks(const Shape& shape) {
  const size_t width = std::min(shape.result_bits, kGroupColumns);
  if (width == 0 && shape.SolutionBytes() < kWindowBytes) return 0;
  const size_t needed =
      DivideRoundingUp(kWindowBytes, std::max<size_t>(width, 1));
  return shape.stored_blocks + 1 - std::min(shape.stored_blocks + 1, needed);
}

// For each bucket size and each byte of four codes: a bit for each block of the
// four buckets, set if the block is bumped, and repeated to fill the word.
constexpr auto kBumpedPlaces = [] {
  std::array<std::array<uint64_t, 256>, kMaxBucketShift - kMinBucketShift + 1>
      table = {};
  for (unsigned shift = kMinBucketShift; shift <= kMaxBucketShift; ++shift) {
    for (unsigned codes = 0; codes < 256; ++codes) {
      for (unsigned bucket = 0; bucket << shift < 64; ++bucket) {
        const size_t blocks = Threshold(shift, codes >> (bucket % 4 * 2) & 3);
        table[shift - kMinBucketShift][codes] |= ((uint64_t{1} << blocks) - 1)
                                                 << (bucket << shift);
      }
    }
  }
  return table;
}();

}  // namespace

View::View(const Shape& shape, std::string_view payload)
    : first_layer_blocks_(shape.layer_blocks[0]),
      code_byte_shift_(shape.bucket_shift + 2),
      codes_(payload.data() + payload.size() - shape.SolutionBytes() -
             shape.CodeBytes()),
      bumped_places_(
          kBumpedPlaces[shape.bucket_shift - kMinBucketShift].data()),
      regular_blocks_(RegularBlocks(shape)),
      narrow_blocks_(shape.narrow_blocks),
      solution_(codes_ + shape.CodeBytes()),
      shape_(shape) {
  assert(shape.result_bits <= kMaxResultBits && codes_ >= payload.data());
  for (size_t group = 0; group < shape.LastGroup(); ++group) {
    full_groups_[group] = solution_ + shape.Offset(group, 0);
  }
  origins_[0] = reinterpret_cast<uintptr_t>(solution_);
  origins_[1] = origins_[0] - narrow_blocks_;
  widths_[0] = shape.result_bits % kGroupColumns;
  widths_[1] = widths_[0] + 1;
  regular_ends_[0] =
      std::min(regular_blocks_,
               narrow_blocks_ - std::min(narrow_blocks_, kRowBlocks - 1));
  regular_ends_[1] = regular_blocks_;
}

__attribute__((noinline)) bool View::TestBlockByBlock(Row row) const {
  const size_t bits = shape_.Width(row.block);
  for (size_t group = 0; group * kGroupColumns < bits; ++group) {
    if (AnyOddOfBlocks(
            [&](size_t block) { return BlockWord(row.block + block, group); },
            std::min(kGroupColumns, bits - group * kGroupColumns),
            row.coefficients)) {
      return false;
    }
  }
  return true;
}

// The block's bytes in the group, and whatever follows them.
inline uint64_t View::BlockWord(size_t block, size_t group) const {
  if (block >= shape_.stored_blocks) {
    return kUnstoredWords[group][block % kRowBlocks];
  }
  const size_t offset = shape_.Offset(group, block);
  const char* bytes = solution_ + offset;
  const size_t left = shape_.SolutionBytes() - offset;
  if (left >= sizeof(uint64_t)) return Load<uint64_t>(bytes);
  uint64_t word = 0;
  std::memcpy(&word, bytes, left);
  return word;
}

Description View::Describe() const {
  // An absent key ends in a block with the chance that it reaches the block's
  // layer, over the layer's size, unless that block is bumped.
  double rate = 0;
  double reaching = 1;
  size_t first_block = 0;
  size_t first_place = 0;
  for (size_t layer = 0; layer < shape_.layer_count; ++layer) {
    const size_t blocks = shape_.layer_blocks[layer];
    const size_t first_wide = shape_.narrow_blocks;
    size_t narrow =
        std::min(blocks, first_wide - std::min(first_wide, first_block));
    size_t wide = blocks - narrow;
    if (layer + 1 < shape_.layer_count) {
      for (size_t block = 0; block < blocks; ++block) {
        if (!IsBumped(first_place + block)) continue;
        --(first_block + block < first_wide ? narrow : wide);
      }
    }
    const double each = reaching / static_cast<double>(blocks);
    rate +=
        each * (static_cast<double>(narrow) + static_cast<double>(wide) / 2);
    reaching = each * static_cast<double>(blocks - narrow - wide);
    first_block += blocks;
    first_place += shape_.Buckets(layer) << shape_.bucket_shift;
  }
  return {{{"result_bits", static_cast<double>(shape_.SolutionBytes()) /
                               static_cast<double>(shape_.stored_blocks)},
           {"slots", static_cast<double>(shape_.stored_blocks * kBlockSlots)},
           {"layers", shape_.layer_count}},
          std::ldexp(rate, -static_cast<int>(shape_.result_bits))};
}

}  // namespace trommel::block::ribbon
