#include "core/block/ribbon/view.h"

#include <array>
#include <cmath>

namespace trommel::block::ribbon {
namespace {

// How many units, from the first, have 64 bytes of the first plane after them.
size_t RegularUnits(const Shape& shape) {
  const size_t width = std::min(shape.result_bits, kPlaneBits);
  if (width == 0 && shape.SolutionBytes() < 64) return 0;
  const size_t needed = DivideRoundingUp(64, std::max<size_t>(width, 1));
  return shape.stored_units + 1 - std::min(shape.stored_units + 1, needed);
}

constexpr auto kBumpedPlaces = [] {
  std::array<uint64_t, kMaxBucketShift + 1> places = {};
  for (unsigned shift = kMinBucketShift; shift <= kMaxBucketShift; ++shift) {
    for (unsigned place = 0; place < 64; ++place) {
      if (place / 4 % (1U << shift) < BumpedUnits(shift, place % 4)) {
        places[shift] |= uint64_t{1} << place;
      }
    }
  }
  return places;
}();

}  // namespace

View::View(const Shape& shape, std::string_view payload)
    : codes_(payload.data() + payload.size() - shape.SolutionBytes() -
             shape.CodeBytes()),
      solution_(codes_ + shape.CodeBytes()),
      bumped_places_(kBumpedPlaces[shape.bucket_shift]),
      regular_units_(RegularUnits(shape)),
      first_plane_(shape.PlaneAt(0)),
      shape_(shape) {}

__attribute__((noinline)) bool View::TestByteByByte(Row row) const {
  for (size_t bit = 0; bit < shape_.Width(row.unit); ++bit) {
    uint64_t word = 0;
    for (size_t i = 0; i < kRowUnits; ++i) {
      word |= SolutionByte(row.unit + i, bit) << (8 * i);
    }
    if (__builtin_parityll(word & row.coefficients) != 0) return false;
  }
  return true;
}

uint64_t View::SolutionByte(size_t unit, size_t result_bit) const {
  if (unit >= shape_.stored_units) {
    return UnstoredWord(result_bit) >> (unit * kUnitSlots % kRowSlots) & 0xFF;
  }
  const Plane plane = shape_.PlaneAt(result_bit / kPlaneBits);
  return Load<uint8_t>(solution_ + plane.Offset(unit) +
                       result_bit % kPlaneBits);
}

Description View::Describe() const {
  // An absent key ends in a unit with the chance that it reaches the unit's
  // layer, over the layer's size, unless that unit is bumped.
  double rate = 0;
  double reaching = 1;
  size_t first_unit = 0;
  size_t first_bucket = 0;
  for (size_t layer = 0; layer < shape_.layer_count; ++layer) {
    const size_t units = shape_.layer_units[layer];
    const size_t first_wide = shape_.narrow_units;
    size_t narrow =
        std::min(units, first_wide - std::min(first_wide, first_unit));
    size_t wide = units - narrow;
    if (layer + 1 < shape_.layer_count) {
      for (size_t unit = 0; unit < units; ++unit) {
        if (!IsBumped(unit, first_bucket)) continue;
        --(first_unit + unit < first_wide ? narrow : wide);
      }
    }
    const double each = reaching / static_cast<double>(units);
    rate +=
        each * (static_cast<double>(narrow) + static_cast<double>(wide) / 2);
    reaching = each * static_cast<double>(units - narrow - wide);
    first_unit += units;
    first_bucket += shape_.Buckets(layer);
  }
  return {{{"result_bits", static_cast<double>(shape_.SolutionBytes()) /
                               static_cast<double>(shape_.stored_units)},
           {"slots", static_cast<double>(shape_.stored_units * kUnitSlots)},
           {"layers", shape_.layer_count}},
          std::ldexp(rate, -static_cast<int>(shape_.result_bits))};
}

}  // namespace trommel::block::ribbon
