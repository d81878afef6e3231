#include "core/block/ribbon/view.h"

#include <array>
#include <cassert>
#include <cmath>
#include <cstring>

namespace trommel::block::ribbon {
namespace {

// How many units, from the first, have a Window in the first plane.
size_t RegularUnits(const Shape& shape) {
  const size_t width = std::min(shape.result_bits, kPlaneBits);
  if (width == 0 && shape.SolutionBytes() < kWindowBytes) return 0;
  const size_t needed =
      DivideRoundingUp(kWindowBytes, std::max<size_t>(width, 1));
  return shape.stored_units + 1 - std::min(shape.stored_units + 1, needed);
}

// For each bucket size and each byte of four codes: a bit for each unit of the
// four buckets, set if the unit is bumped, and repeated to fill the word.
constexpr auto kBumpedPlaces = [] {
  std::array<std::array<uint64_t, 256>, kMaxBucketShift - kMinBucketShift + 1>
      table = {};
  for (unsigned shift = kMinBucketShift; shift <= kMaxBucketShift; ++shift) {
    for (unsigned codes = 0; codes < 256; ++codes) {
      for (unsigned bucket = 0; bucket << shift < 64; ++bucket) {
        const size_t units = BumpedUnits(shift, codes >> (bucket % 4 * 2) & 3);
        table[shift - kMinBucketShift][codes] |= ((uint64_t{1} << units) - 1)
                                                 << (bucket << shift);
      }
    }
  }
  return table;
}();

}  // namespace

View::View(const Shape& shape, std::string_view payload)
    : first_layer_units_(shape.layer_units[0]),
      code_byte_shift_(shape.bucket_shift + 2),
      codes_(payload.data() + payload.size() - shape.SolutionBytes() -
             shape.CodeBytes()),
      bumped_places_(
          kBumpedPlaces[shape.bucket_shift - kMinBucketShift].data()),
      regular_units_(RegularUnits(shape)),
      narrow_units_(shape.narrow_units),
      solution_(codes_ + shape.CodeBytes()),
      shape_(shape) {
  assert(shape.result_bits <= kMaxResultBits && codes_ >= payload.data());
  for (size_t plane = 0; plane < shape.LastPlane(); ++plane) {
    full_planes_[plane] = solution_ + shape.Offset(plane, 0);
  }
  origins_[0] = reinterpret_cast<uintptr_t>(solution_);
  origins_[1] = origins_[0] - narrow_units_;
  widths_[0] = shape.result_bits % kPlaneBits;
  widths_[1] = widths_[0] + 1;
  regular_ends_[0] = std::min(
      regular_units_, narrow_units_ - std::min(narrow_units_, kRowUnits - 1));
  regular_ends_[1] = regular_units_;
}

__attribute__((noinline)) bool View::TestUnitByUnit(Row row) const {
  const size_t bits = shape_.Width(row.unit);
  for (size_t plane = 0; plane * kPlaneBits < bits; ++plane) {
    if (AnyOddOfUnits(
            [&](size_t unit) { return UnitWord(row.unit + unit, plane); },
            std::min(kPlaneBits, bits - plane * kPlaneBits),
            row.coefficients)) {
      return false;
    }
  }
  return true;
}

// The unit's bytes in the plane, and whatever follows them.
inline uint64_t View::UnitWord(size_t unit, size_t plane) const {
  if (unit >= shape_.stored_units) {
    return kUnstoredWords[plane][unit % kRowUnits];
  }
  const size_t offset = shape_.Offset(plane, unit);
  const char* bytes = solution_ + offset;
  const size_t left = shape_.SolutionBytes() - offset;
  if (left >= sizeof(uint64_t)) return Load<uint64_t>(bytes);
  uint64_t word = 0;
  std::memcpy(&word, bytes, left);
  return word;
}

Description View::Describe() const {
  // An absent key ends in a unit with the chance that it reaches the unit's
  // layer, over the layer's size, unless that unit is bumped.
  double rate = 0;
  double reaching = 1;
  size_t first_unit = 0;
  size_t first_place = 0;
  for (size_t layer = 0; layer < shape_.layer_count; ++layer) {
    const size_t units = shape_.layer_units[layer];
    const size_t first_wide = shape_.narrow_units;
    size_t narrow =
        std::min(units, first_wide - std::min(first_wide, first_unit));
    size_t wide = units - narrow;
    if (layer + 1 < shape_.layer_count) {
      for (size_t unit = 0; unit < units; ++unit) {
        if (!IsBumped(first_place + unit)) continue;
        --(first_unit + unit < first_wide ? narrow : wide);
      }
    }
    const double each = reaching / static_cast<double>(units);
    rate +=
        each * (static_cast<double>(narrow) + static_cast<double>(wide) / 2);
    reaching = each * static_cast<double>(units - narrow - wide);
    first_unit += units;
    first_place += shape_.Buckets(layer) << shape_.bucket_shift;
  }
  return {{{"result_bits", static_cast<double>(shape_.SolutionBytes()) /
                               static_cast<double>(shape_.stored_units)},
           {"slots", static_cast<double>(shape_.stored_units * kUnitSlots)},
           {"layers", shape_.layer_count}},
          std::ldexp(rate, -static_cast<int>(shape_.result_bits))};
}

}  // namespace trommel::block::ribbon
