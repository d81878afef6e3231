// The part of a ribbon probe that every instruction set shares: finding a key's
// row, and the bytes to test it against.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/simd.h"
#include "core/block/prefetch.h"
#include "core/block/reader.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

// A key's equation: its coefficients, and the block in which they start.
struct Row {
  uint64_t coefficients;
  size_t block;
};

// A row's part of one column group. The key may be present if, for each j below
// `width`, the bytes at bytes[block * width + j], taken as one word and masked
// by the coefficients, have even parity. Kernels may read kWindowBytes.
struct Window {
  const char* bytes;
  size_t width;
  uint64_t coefficients;
};
inline constexpr size_t kWindowBytes = kRowBlocks * kGroupColumns;

// What a kernel knows of a window's width when it is compiled: that it is
// kGroupColumns, that it is at most kMaxThinWidth, or nothing.
enum class Widths { kFull, kThin, kAny };

// The lowest bit of each of a word's first `bytes` bytes.
constexpr uint64_t LowestBits(size_t bytes) {
  return (0x0101010101010101U >> (32 - 4 * bytes)) >> (32 - 4 * bytes);
}

// A window of up to two result bits fits 16 bytes. For each such width, this
// shuffle makes word j of it result bit j's, or zero if there is no such bit.
inline constexpr size_t kMaxThinWidth = 2;
alignas(16) inline constexpr auto kThinTranspositions = [] {
  std::array<std::array<uint8_t, 16>, kMaxThinWidth + 1> table = {};
  for (size_t width = 0; width <= kMaxThinWidth; ++width) {
    for (size_t byte = 0; byte < 16; ++byte) {
      table[width][byte] = static_cast<uint8_t>(
          byte / 8 < width ? byte % 8 * width + byte / 8 : 0x80);
    }
  }
  return table;
}();

// The portable kernel. Byte j of `block_word(i)` is result bit j of the row's
// i-th block.
template <typename BlockWord>
bool AnyOddOfBlocks(BlockWord block_word, size_t width, uint64_t coefficients) {
  uint64_t terms = 0;
#pragma GCC unroll 8
  for (size_t block = 0; block < kRowBlocks; ++block) {
    terms ^= block_word(block) &
             (coefficients >> (8 * block) & 0xFF) * LowestBits(8);
  }
  // Folds each byte into its lowest bit.
  terms ^= terms >> 4;
  terms ^= terms >> 2;
  terms ^= terms >> 1;
  return (terms & LowestBits(width)) != 0;
}

class View : public Reader {
 public:
  View(const Shape& shape, std::string_view payload);

  Description Describe() const final;

 protected:
  Row InFirstLayer(uint64_t hash) const {
    return {hash, StartBlock(hash, first_layer_blocks_)};
  }

  // `place` is a block's number, with each earlier layer rounded up to whole
  // buckets.
  bool IsBumped(size_t place) const {
    assert(codes_ + (place >> code_byte_shift_) < solution_);
    const auto codes = Load<uint8_t>(codes_ + (place >> code_byte_shift_));
    return __builtin_expect((bumped_places_[codes] >> place % 64 & 1) != 0, 0);
  }

  // The row of a hash that the first layer bumps.
  Row LocateBumped(uint64_t hash) const {
    size_t first_block = 0;
    size_t first_place = 0;
    for (size_t layer = 1;; ++layer) {
      first_block += shape_.layer_blocks[layer - 1];
      first_place += shape_.Buckets(layer - 1) << shape_.bucket_shift;
      const bool last = layer + 1 == shape_.layer_count;
      hash = Rehash(hash, last ? shape_.last_layer_seed : 0);
      const size_t block = StartBlock(hash, shape_.layer_blocks[layer]);
      if (last || !IsBumped(first_place + block)) {
        return {hash, first_block + block};
      }
    }
  }

  // Whether a row passes every group. The groups are constants, so that all of
  // them are tested in one short run of code with no loop. The processor then
  // has the cache misses of a key, and of the next key, in flight together.
  template <typename Kernel, size_t kFullGroups, Widths kLastGroup>
  TROMMEL_INLINE bool Test(Row row) const {
    assert(kFullGroups == shape_.LastGroup());
    if (kFullGroups > 0 && __builtin_expect(row.block >= regular_blocks_, 0)) {
      return TestBlockByBlock(row);
    }
#pragma GCC unroll 4
    for (size_t group = 0; group != kFullGroups; ++group) {
      if (AnyOdd<Kernel, Widths::kFull>(
              {InFullGroup(row, group), kGroupColumns, row.coefficients})) {
        return false;
      }
    }
    const Portion portion = PortionOf(row);
    if (__builtin_expect(row.block >= portion.regular_blocks, 0)) {
      return TestBlockByBlock(row);
    }
    return !AnyOdd<Kernel, kLastGroup>(
        {portion.At(row.block), portion.width, row.coefficients});
  }

  template <typename Kernel, size_t kFullGroups, Widths kLastGroup>
  TROMMEL_INLINE void TestBatch(const uint64_t* hashes, size_t count,
                                bool* answers) const {
    assert(count <= kGroupKeys);
    Row rows[kGroupKeys];
    for (size_t i = 0; i < count; ++i) {
      Row row = InFirstLayer(hashes[i]);
      if (IsBumped(row.block)) row = LocateBumped(hashes[i]);
      PrefetchGroups<kFullGroups>(row, 0, 0);
      rows[i] = row;
    }
    // Absent keys need only the first group. Once one key is found, the others
    // are likely to be present too.
    bool all_fetched = kFullGroups == 0;
    for (size_t i = 0; i < count; ++i) {
      answers[i] = Test<Kernel, kFullGroups, kLastGroup>(rows[i]);
      if (answers[i] && !all_fetched) {
        all_fetched = true;
        for (size_t later = i + 1; later < count; ++later) {
          PrefetchGroups<kFullGroups>(rows[later], 1, kFullGroups);
        }
      }
    }
  }

 private:
  // The last group's narrow blocks, which have r columns in all, or its wide
  // ones, which have r + 1.
  struct Portion {
    const char* At(size_t block) const {
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      return reinterpret_cast<const char*>(origin + block * width);
    }

    // Where block 0 would be if every block had this width. It may lie outside
    // the payload, so it is not a pointer.
    uintptr_t origin;
    size_t width;
    // Rows from this block on have no Window here.
    size_t regular_blocks;
  };

  // By an index, since a branch between the two would be unpredictable.
  Portion PortionOf(Row row) const {
    const ptrdiff_t narrow =
        -static_cast<ptrdiff_t>(row.block < narrow_blocks_);
    return {origins_[1 + narrow], widths_[1 + narrow],
            regular_ends_[1 + narrow]};
  }
  const char* InFullGroup(Row row, size_t group) const {
    return full_groups_[group] + row.block * kGroupColumns;
  }

  template <typename Kernel, Widths kWidths>
  TROMMEL_INLINE bool AnyOdd(const Window& window) const {
    assert(window.width <=
           (kWidths == Widths::kThin ? kMaxThinWidth : kGroupColumns));
    assert(window.bytes >= solution_ &&
           window.bytes + kWindowBytes <= solution_ + shape_.SolutionBytes());
    return Kernel::template AnyOdd<kWidths>(window);
  }

  template <size_t kFullGroups>
  void PrefetchGroups(Row row, size_t first, size_t last) const {
    if (row.block >= regular_blocks_) return;
    for (size_t group = first; group <= last; ++group) {
      if (group != kFullGroups) {
        Prefetch64Bytes(InFullGroup(row, group));
      } else {
        const Portion portion = PortionOf(row);
        Prefetch(portion.At(row.block));
        Prefetch(portion.At(row.block + kRowBlocks) - 1);
      }
    }
  }

  // For a row that has no Window in some group: its blocks differ in width, are
  // not stored, or lie too near the end of the payload.
  bool TestBlockByBlock(Row row) const;
  uint64_t BlockWord(size_t block, size_t group) const;

  // What a probe usually reads comes first, to share cache lines.
  uint32_t first_layer_blocks_;
  unsigned code_byte_shift_;
  const char* codes_;
  // For each byte of codes, bit `place % 64` says whether that block is bumped.
  const uint64_t* bumped_places_;
  // Rows before this block have a Window in every full group.
  size_t regular_blocks_;
  const char* full_groups_[kMaxResultBits / kGroupColumns] = {};
  size_t narrow_blocks_;
  // The fields of the narrow Portion, then of the wide one.
  uintptr_t origins_[2];
  size_t widths_[2];
  size_t regular_ends_[2];

  const char* solution_;
  Shape shape_;
};

// Completes a View with a kernel: a struct that has
// `template <Widths> static bool AnyOdd(const Window&)`. This is a macro, since
// a `target` attribute cannot be a template's argument. The rare case is out of
// line so that the common one saves no registers.
// NOLINTBEGIN(bugprone-macro-parentheses): TARGET is an attribute.
#define TROMMEL_DEFINE_RIBBON_READER(Name, TARGET, Kernel)                    \
  template <size_t kFullGroups, Widths kLastGroup>                            \
  class Name final : public View {                                            \
   public:                                                                    \
    using View::View;                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {    \
      const Row row = InFirstLayer(hash);                                     \
      if (IsBumped(row.block)) return TestBumped(hash);                       \
      return Test<Kernel, kFullGroups, kLastGroup>(row);                      \
    }                                                                         \
                                                                              \
   private:                                                                   \
    TARGET TROMMEL_FLATTEN void MayContainGroup(                              \
        const uint64_t* hashes, size_t count, bool* answers) const override { \
      TestBatch<Kernel, kFullGroups, kLastGroup>(hashes, count, answers);     \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN __attribute__((noinline)) bool TestBumped(         \
        uint64_t hash) const {                                                \
      return Test<Kernel, kFullGroups, kLastGroup>(LocateBumped(hash));       \
    }                                                                         \
  }
// NOLINTEND(bugprone-macro-parentheses)

// Opens the reader that was compiled for the shape's groups.
template <template <size_t, Widths> class SetReader, size_t kFullGroups = 0>
std::unique_ptr<Reader> OpenAs(const Shape& shape, std::string_view payload) {
  if constexpr (kFullGroups < kMaxResultBits / kGroupColumns) {
    if (shape.LastGroup() > kFullGroups) {
      return OpenAs<SetReader, kFullGroups + 1>(shape, payload);
    }
    if (shape.result_bits % kGroupColumns >= kMaxThinWidth) {
      return std::make_unique<SetReader<kFullGroups, Widths::kAny>>(shape,
                                                                    payload);
    }
  }
  return std::make_unique<SetReader<kFullGroups, Widths::kThin>>(shape,
                                                                 payload);
}

}  // namespace trommel::block::ribbon
