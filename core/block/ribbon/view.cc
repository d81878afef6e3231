#include "core/block/ribbon/view.h"

#include <array>
#include <cmath>

namespace trommel::block::ribbon {
namespace {

// How many groups, from the first, can start a Window.
size_t WindowGroups(const Shape& shape) {
  const size_t words = shape.WordBytes() / sizeof(uint64_t);
  // Each step back frees at least a word, unless the groups have none.
  for (size_t back = 1; back <= kStepWords + 1; ++back) {
    if (back >= shape.FullGroups()) break;
    const size_t groups = shape.FullGroups() - back;
    const size_t steps = DivideRoundingUp(
        std::max<size_t>(shape.Width(groups - 1), 1), kStepWords);
    if (shape.FirstWord(groups) + steps * kStepWords <= words) return groups;
  }
  return 0;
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
    : codes_(payload.data() + payload.size() - shape.WordBytes() -
             shape.CodeBytes()),
      words_(codes_ + shape.CodeBytes()),
      bumped_places_(kBumpedPlaces[shape.bucket_shift]),
      window_units_(WindowGroups(shape) * kGroupUnits),
      shape_(shape) {}

__attribute__((noinline)) bool View::MayContainNearEnd(Row row) const {
  const size_t group = row.unit / kGroupUnits;
  const uint64_t in_first = SlotsFrom(row.unit);
  for (size_t bit = 0; bit < shape_.Width(group); ++bit) {
    const uint64_t slots = (WordNearEnd(group, bit) & in_first) |
                           (WordNearEnd(group + 1, bit) & ~in_first);
    if (__builtin_parityll(slots & row.coefficients) != 0) return false;
  }
  return true;
}

uint64_t View::WordNearEnd(size_t group, size_t result_bit) const {
  if (group > shape_.FullGroups()) return UnstoredWord(result_bit);
  const char* words = words_ + shape_.FirstWord(group) * sizeof(uint64_t);
  if (group < shape_.FullGroups()) {
    return Load<uint64_t>(words + result_bit * sizeof(uint64_t));
  }
  const size_t bytes = shape_.PartialUnits();
  uint64_t word = UnstoredWord(result_bit) & SlotsFrom(bytes);
  for (size_t byte = 0; byte < bytes; ++byte) {
    word |= uint64_t{Load<uint8_t>(words + result_bit * bytes + byte)}
            << (8 * byte);
  }
  return word;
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
    const size_t first_wide = shape_.narrow_groups * kGroupUnits;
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
  return {{{"result_bits", static_cast<double>(shape_.WordBytes()) /
                               static_cast<double>(shape_.stored_units)},
           {"slots", static_cast<double>(shape_.stored_units * kUnitSlots)},
           {"layers", shape_.layer_count}},
          std::ldexp(rate, -static_cast<int>(shape_.result_bits))};
}

}  // namespace trommel::block::ribbon
