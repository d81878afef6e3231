#include "core/library/parts/packed_array.h"

namespace trommel::library {

uint64_t PackedArray::CountNonZero() const {
  uint64_t count = 0;
  for (uint64_t i = 0; i < size_; ++i) count += Get(i) != 0 ? 1 : 0;
  return count;
}

void PackedArray::Widen(uint32_t width) {
  PackedArray wider(size_, width);
  for (uint64_t i = 0; i < size_; ++i) wider.Set(i, Get(i));
  *this = std::move(wider);
}

void PackedArray::Write(FileWriter& out) const {
  out.Number(width_);
  bits_.Write(out);
}

PackedArray PackedArray::Read(FileReader& in, uint64_t size,
                              uint32_t max_width) {
  const uint32_t width = in.Number("a table's width", 1, max_width);
  return {size, width, BitArray::Read(in, size * width)};
}

}  // namespace trommel::library
