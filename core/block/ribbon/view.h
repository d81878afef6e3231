// The part of a ribbon probe that every instruction set shares: finding a key's
// row, and the words to test it against.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/simd.h"
#include "core/block/reader.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

struct Row {
  uint64_t coefficients;
  size_t unit;
};

// A key may be present if, for each j below `width`,
// (first[j] & first_mask) ^ (second[j] & second_mask) has even parity.
struct Window {
  const char* first;
  const char* second;
  uint64_t first_mask;
  uint64_t second_mask;
  size_t width;
};

// Kernels read a window's words in steps of this many, past its width.
inline constexpr size_t kStepWords = 8;

class View : public Reader {
 public:
  View(const Shape& shape, std::string_view payload);

  Description Describe() const final;

 protected:
  Row InFirstLayer(uint64_t hash) const {
    return {hash, UnitOf(hash, shape_.layer_units[0])};
  }

  // `unit` counts from the start of the layer whose first bucket is given.
  bool IsBumped(size_t unit, size_t first_bucket = 0) const {
    const size_t bucket = first_bucket + (unit >> shape_.bucket_shift);
    const uint32_t code =
        Load<uint32_t>(codes_ + bucket / 16 * 4) >> (bucket * 2 % 32) & 3;
    return __builtin_expect(
        (bumped_places_ >> ((unit * 4 + code) % 64) & 1) != 0, 0);
  }

  // The row of a hash that the first layer bumps.
  Row LocateBumped(uint64_t hash) const {
    size_t first_unit = 0;
    size_t first_bucket = 0;
    for (size_t layer = 1;; ++layer) {
      first_unit += shape_.layer_units[layer - 1];
      first_bucket += shape_.Buckets(layer - 1);
      const bool last = layer + 1 == shape_.layer_count;
      hash = Rehash(hash, last ? shape_.last_layer_seed : 0);
      const size_t unit = UnitOf(hash, shape_.layer_units[layer]);
      if (last || !IsBumped(unit, first_bucket)) {
        return {hash, first_unit + unit};
      }
    }
  }

  // Such a row has no Window: its words are partial, unstored, or too close to
  // the payload's end for whole steps.
  bool IsNearEnd(Row row) const {
    return __builtin_expect(row.unit >= window_units_, 0);
  }
  bool MayContainNearEnd(Row row) const;

  Window WindowOf(Row row) const {
    const size_t group = row.unit / kGroupUnits;
    const size_t width = shape_.Width(group);
    const char* first = words_ + shape_.FirstWord(group) * sizeof(uint64_t);
    const uint64_t first_mask = row.coefficients & SlotsFrom(row.unit);
    return {first, first + width * sizeof(uint64_t), first_mask,
            row.coefficients ^ first_mask, width};
  }

  // Locates up to kBatchRows hashes, with their words on the way into cache.
  static constexpr size_t kBatchRows = 32;
  void LocateBatch(const uint64_t* hashes, size_t count, Row* rows) const {
    for (size_t i = 0; i < count; ++i) {
      rows[i] = InFirstLayer(hashes[i]);
      __builtin_prefetch(codes_ + (rows[i].unit >> shape_.bucket_shift) / 4);
      Prefetch(rows[i]);
    }
    // Listing the bumped rows first keeps them from costing a misprediction.
    uint8_t bumped[kBatchRows];
    size_t bumped_count = 0;
    for (size_t i = 0; i < count; ++i) {
      bumped[bumped_count] = static_cast<uint8_t>(i);
      bumped_count += IsBumped(rows[i].unit) ? 1 : 0;
    }
    for (size_t i = 0; i < bumped_count; ++i) {
      Row& row = rows[bumped[i]];
      row = LocateBumped(row.coefficients);
      Prefetch(row);
    }
  }

 private:
  // The bits of a group's words from this unit's first slot on.
  static uint64_t SlotsFrom(size_t unit) {
    return ~uint64_t{0} << (unit * kUnitSlots % kGroupSlots);
  }

  void Prefetch(Row row) const {
    if (IsNearEnd(row)) return;
    const Window window = WindowOf(row);
    constexpr size_t kLast = kStepWords * sizeof(uint64_t) - 1;
    __builtin_prefetch(window.first);
    __builtin_prefetch(window.first + kLast);
    __builtin_prefetch(window.second);
    __builtin_prefetch(window.second + kLast);
  }

  uint64_t WordNearEnd(size_t group, size_t result_bit) const;

  const char* codes_;
  const char* words_;
  // Bit unit % 16 * 4 + code says whether that unit is bumped.
  uint64_t bumped_places_;
  size_t window_units_;
  Shape shape_;
};

// Completes a View with a kernel, `bool any_odd(const Window&, size_t word)`,
// that tests one step of words from `word`, those past the width aside. A
// macro, since a template cannot take a `target` attribute. The rare cases are
// out of line so that the common one saves no registers.
#define TROMMEL_DEFINE_RIBBON_READER(Name, TARGET, any_odd)                   \
  class Name final : public View {                                            \
   public:                                                                    \
    using View::View;                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN bool MayContain(uint64_t hash) const override {    \
      const Row row = InFirstLayer(hash);                                     \
      return IsBumped(row.unit) ? TestBumped(hash) : Test(row);               \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN void MayContainBatch(                              \
        const uint64_t* hashes, size_t count, bool* answers) const override { \
      Row rows[kBatchRows];                                                   \
      for (size_t done = 0; done < count; done += kBatchRows) {               \
        const size_t size = std::min(kBatchRows, count - done);               \
        LocateBatch(hashes + done, size, rows);                               \
        for (size_t i = 0; i < size; ++i) answers[done + i] = Test(rows[i]);  \
      }                                                                       \
    }                                                                         \
                                                                              \
   private:                                                                   \
    TARGET bool Test(Row row) const {                                         \
      if (IsNearEnd(row)) return MayContainNearEnd(row);                      \
      const Window window = WindowOf(row);                                    \
      if (any_odd(window, 0)) return false;                                   \
      return window.width <= kStepWords || TestLaterSteps(row);               \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN __attribute__((noinline)) bool TestBumped(         \
        uint64_t hash) const {                                                \
      return Test(LocateBumped(hash));                                        \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN __attribute__((noinline)) bool TestLaterSteps(     \
        Row row) const {                                                      \
      const Window window = WindowOf(row);                                    \
      for (size_t word = kStepWords; word < window.width;                     \
           word += kStepWords) {                                              \
        if (any_odd(window, word)) return false;                              \
      }                                                                       \
      return true;                                                            \
    }                                                                         \
  }

}  // namespace trommel::block::ribbon
