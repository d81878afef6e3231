#include "core/block/ribbon/band.h"

#include <algorithm>
#include <cstring>

#include "core/base/bytes.h"

namespace trommel::block::ribbon {

void Band::Append(size_t skipped, Units units) {
  Front front = {open_.data(), taken_,
                 static_cast<unsigned>(pivots_.size() % kGroupSlots)};
  for (size_t unit = 0; unit < skipped; ++unit) front.Advance();
  front = kernels_.eliminate(front, units);
  taken_ = front.taken;

  const auto passed = static_cast<size_t>(front.pivots - open_.data());
  pivots_.Append(open_.data(), passed);
  std::memmove(open_.data(), front.pivots, kGroupSlots * sizeof(uint64_t));
  std::fill_n(open_.begin() + kGroupSlots, passed, 0);
}

size_t Band::Close() {
  while (taken_ != 0) Append(1, {nullptr, nullptr, 0});
  return pivots_.size() / kUnitSlots;
}

void Band::Solve(const Shape& shape, char* out) {
  std::array<uint64_t, kSolutionWords> words;
  for (size_t bit = 0; bit < words.size(); ++bit)
    words[bit] = UnstoredWord(bit);

  static_assert(HashList::kPageHashes % kGroupSlots == 0);
  const size_t slots = pivots_.size();
  const auto pages = pivots_.TakePages();
  for (size_t group = DivideRoundingUp(slots, kGroupSlots); group-- > 0;) {
    const size_t first_slot = group * kGroupSlots;
    const size_t group_slots = std::min(kGroupSlots, slots - first_slot);
    const size_t width = shape.Width(group);
    kernels_.solve(pages[first_slot / HashList::kPageHashes]->data() +
                       first_slot % HashList::kPageHashes,
                   first_slot, group_slots, words.data(), width);

    char* to = out + shape.FirstWord(group) * sizeof(uint64_t);
    if (group_slots == kGroupSlots) {
      std::memcpy(to, words.data(), width * sizeof(uint64_t));
      continue;
    }
    for (size_t bit = 0; bit < width; ++bit) {
      std::memcpy(to + bit * shape.PartialUnits(), &words[bit],
                  shape.PartialUnits());
    }
  }
}

}  // namespace trommel::block::ribbon
