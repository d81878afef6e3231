// The part of a ribbon probe that every instruction set shares: finding a key's
// row, and the bytes to test it against.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/base/bytes.h"
#include "core/base/simd.h"
#include "core/block/batch.h"
#include "core/block/reader.h"
#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

struct Row {
  uint64_t coefficients;
  size_t unit;
};

// A row's part of one plane. The key may be present if, for each j below
// `width`, the bytes at bytes[unit * width + j], taken as one word and masked
// by the coefficients, have even parity. Kernels may read 64 bytes.
struct Window {
  const char* bytes;
  size_t width;
  uint64_t coefficients;
};

// The lowest bit of each of a word's first `bytes` bytes.
constexpr uint64_t LowestBits(size_t bytes) {
  return (0x0101010101010101U >> (32 - 4 * bytes)) >> (32 - 4 * bytes);
}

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

  // Such a row has no Window in this plane: its units differ in width, are not
  // stored, or lie within 64 bytes of the end.
  bool IsIrregular(Row row, const Plane& plane) const {
    return __builtin_expect(row.unit >= regular_units_, 0) ||
           __builtin_expect(
               row.unit - plane.first_wide + (kRowUnits - 1) < kRowUnits - 1,
               0);
  }
  bool TestByteByByte(Row row) const;

  Window WindowOf(Row row, const Plane& plane) const {
    return {solution_ + plane.Offset(row.unit), plane.Width(row.unit),
            row.coefficients};
  }

  const Shape& shape() const { return shape_; }
  const Plane& first_plane() const { return first_plane_; }

  static constexpr size_t kBatchRows = 32;

  // Finds a hash's row, and starts its first plane on the way into cache.
  Row Fetch(uint64_t hash) const {
    Row row = InFirstLayer(hash);
    if (IsBumped(row.unit)) row = LocateBumped(hash);
    const char* bytes =
        solution_ + first_plane_.Offset(std::min(row.unit, regular_units_));
    Prefetch(bytes);
    Prefetch(bytes + 63);
    return row;
  }

 private:
  uint64_t SolutionByte(size_t unit, size_t result_bit) const;

  const char* codes_;
  const char* solution_;
  // Bit unit % 16 * 4 + code says whether that unit is bumped.
  uint64_t bumped_places_;
  size_t regular_units_;
  Plane first_plane_;
  Shape shape_;
};

// Completes a View with a kernel, `bool any_odd(const Window&)`. A macro, since
// a template cannot take a `target` attribute. The rare cases are out of line
// so that the common one saves no registers.
// NOLINTBEGIN(bugprone-macro-parentheses): TARGET is an attribute.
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
        for (size_t i = 0; i < size; ++i) rows[i] = Fetch(hashes[done + i]);  \
        for (size_t i = 0; i < size; ++i) answers[done + i] = Test(rows[i]);  \
      }                                                                       \
    }                                                                         \
                                                                              \
   private:                                                                   \
    TARGET bool Test(Row row) const {                                         \
      if (IsIrregular(row, first_plane())) return TestByteByByte(row);        \
      if (any_odd(WindowOf(row, first_plane()))) return false;                \
      return shape().LastPlane() == 0 || TestLaterPlanes(row);                \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN __attribute__((noinline)) bool TestBumped(         \
        uint64_t hash) const {                                                \
      return Test(LocateBumped(hash));                                        \
    }                                                                         \
                                                                              \
    TARGET TROMMEL_FLATTEN __attribute__((noinline)) bool TestLaterPlanes(    \
        Row row) const {                                                      \
      for (size_t index = 1; index <= shape().LastPlane(); ++index) {         \
        const Plane plane = shape().PlaneAt(index);                           \
        if (IsIrregular(row, plane)) return TestByteByByte(row);              \
        if (any_odd(WindowOf(row, plane))) return false;                      \
      }                                                                       \
      return true;                                                            \
    }                                                                         \
  }
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace trommel::block::ribbon
