// The cells of an invertible Bloom table.
//
//   [copies] [check] [key length + 2^24 value length] [key and value ...]
//
// A cell is the sum of its entries' words modulo the prime 2^61 - 1, with seven
// bytes to a word. Unlike a sum by XOR, that can be divided by `copies`, so an
// entry that was inserted several times can still be read.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "trommel/invertible_bloom_table.h"

namespace trommel::library {

class CellCodec {
 public:
  static constexpr uint64_t kPrime = (uint64_t{1} << 61) - 1;
  static constexpr uint32_t kMaxBytes = 1 << 20;

  explicit CellCodec(InvertibleBloomTable::Limits limits);

  const InvertibleBloomTable::Limits& limits() const { return limits_; }
  size_t words() const { return words_; }

  // The cell of one copy of this entry. Throws if it is over the limits.
  std::vector<uint64_t> Encode(std::string_view key,
                               std::string_view value) const;
  // The entry, if the cell holds copies of just one.
  std::optional<InvertibleBloomTable::Entry> Decode(const uint64_t* cell) const;
  bool IsEmpty(const uint64_t* cell) const;

 private:
  InvertibleBloomTable::Limits limits_;
  size_t words_;
};

enum class Sign { kAdd, kSubtract };

// Adds or subtracts word by word. All words are below kPrime.
void Accumulate(uint64_t* sums, Sign sign, const uint64_t* words, size_t count);

}  // namespace trommel::library
