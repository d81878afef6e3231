#include "core/library/parts/bit_array.h"

#include "core/base/bytes.h"
#include "core/library/parts/checks.h"

namespace trommel::library {

void BitArray::Grow(uint64_t size) {
  words_.resize(DivideRoundingUp(size, 64));
  size_ = size;
}

uint64_t BitArray::CountSet() const {
  uint64_t count = 0;
  for (const uint64_t word : words_) count += __builtin_popcountll(word);
  return count;
}

uint64_t BitArray::CountSetInBoth(const BitArray& other) const {
  uint64_t count = 0;
  for (size_t i = 0; i < words_.size(); ++i) {
    count += __builtin_popcountll(words_[i] & other.words_[i]);
  }
  return count;
}

void BitArray::Or(const BitArray& other) {
  for (size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
}

void BitArray::And(const BitArray& other) {
  for (size_t i = 0; i < words_.size(); ++i) words_[i] &= other.words_[i];
}

void BitArray::Write(FileWriter& out) const {
  out.Bytes({reinterpret_cast<const char*>(words_.data()),
             DivideRoundingUp(size_, 8)});
}

BitArray BitArray::Read(FileReader& in, uint64_t size) {
  const std::string_view bytes = in.Bytes(DivideRoundingUp(size, 8));
  BitArray bits(size);
  bytes.copy(reinterpret_cast<char*>(bits.words_.data()), bytes.size());
  Require(size % 64 == 0 || bits.words_.back() >> (size % 64) == 0,
          "the filter file is damaged: bits are set past a table's end");
  return bits;
}

}  // namespace trommel::library
