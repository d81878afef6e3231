#include "core/block/ribbon/band.h"

#include <algorithm>
#include <cstring>

#include "core/base/bytes.h"

namespace trommel::block::ribbon {

void Band::Append(size_t skipped, Units units) {
  Front front = {open_.data(), taken_,
                 static_cast<unsigned>(pivots_.size() % kRowSlots)};
  for (size_t unit = 0; unit < skipped; ++unit) front.Advance();
  front = kernels_.eliminate(front, units);
  taken_ = front.taken;

  const auto passed = static_cast<size_t>(front.pivots - open_.data());
  pivots_.Append(open_.data(), passed);
  std::memmove(open_.data(), front.pivots, kRowSlots * sizeof(uint64_t));
  std::fill_n(open_.begin() + kRowSlots, passed, 0);
}

size_t Band::Close() {
  while (taken_ != 0) Append(1, {nullptr, nullptr, 0});
  return pivots_.size() / kUnitSlots;
}

void Band::Solve(const Shape& shape, char* out) {
  std::array<uint64_t, kSolutionWords> words;
  for (size_t bit = 0; bit < words.size(); ++bit)
    words[bit] = UnstoredWord(bit);

  static_assert(HashList::kPageHashes % kRowSlots == 0);
  const size_t slots = pivots_.size();
  const auto pages = pivots_.TakePages();
  for (size_t group = DivideRoundingUp(slots, kRowSlots); group-- > 0;) {
    const size_t first_slot = group * kRowSlots;
    const size_t end_slot = std::min(first_slot + kRowSlots, slots);
    const size_t first_unit = first_slot / kUnitSlots;
    const size_t end_unit = end_slot / kUnitSlots;
    kernels_.solve(pages[first_slot / HashList::kPageHashes]->data() +
                       first_slot % HashList::kPageHashes,
                   first_slot, end_slot - first_slot, words.data(),
                   shape.Width(end_unit - 1));

    for (size_t index = 0; index <= shape.LastPlane(); ++index) {
      const Plane plane = shape.PlaneAt(index);
      const uint64_t* plane_words = &words[index * kPlaneBits];
      char* to = out + plane.Offset(first_unit);
      for (size_t unit = first_unit; unit < end_unit; ++unit) {
        for (size_t bit = 0; bit < plane.Width(unit); ++bit) {
          *to++ = static_cast<char>(plane_words[bit] >>
                                    (unit * kUnitSlots % kRowSlots));
        }
      }
    }
  }
}

}  // namespace trommel::block::ribbon
