#include "core/library/parts/retrieval.h"

#include <algorithm>

#include "core/library/parts/checks.h"
#include "core/library/parts/key_hashes.h"

namespace trommel::library {
namespace {

constexpr uint64_t kRowSlots = 128;

uint64_t ParityOf(__uint128_t bits) {
  return __builtin_parityll(static_cast<uint64_t>(bits ^ bits >> 64));
}

int TrailingZeros(__uint128_t bits) {
  const auto low = static_cast<uint64_t>(bits);
  return low != 0 ? __builtin_ctzll(low)
                  : 64 + __builtin_ctzll(static_cast<uint64_t>(bits >> 64));
}

}  // namespace

// The spare share must grow with the logarithm of the size: 0.4% for each
// doubling. Measured by: library_test --gtest_filter='Fitted.Retrieval*'
uint64_t Retrieval::SlotsFor(uint64_t entries) {
  InRange("entries", entries, 0, kMaxSlots / 2);
  const uint64_t doublings = std::max(BitWidth(entries), 7U) - 7;
  return std::max<uint64_t>(entries + entries * doublings / 250, 1);
}

Retrieval::Retrieval(const std::vector<Entry>& entries, uint32_t width,
                     uint64_t slots)
    : width_(width), slots_(slots) {
  while (!Solve(entries)) {
    ++seed_;
    slots_ += entries.size() / 512 + (seed_ % 4 == 0 ? 1 : 0);
  }
}

Retrieval::Row Retrieval::RowOf(Key key) const {
  const uint64_t span = std::min(slots_, kRowSlots);
  const __uint128_t random =
      static_cast<__uint128_t>(Rehash(key.hash(), 3 * seed_ + 1)) << 64 |
      Rehash(key.hash(), 3 * seed_ + 2);
  return {Position(key, 3 * seed_, slots_ - span + 1),
          random >> (kRowSlots - span) | 1};
}

bool Retrieval::Solve(const std::vector<Entry>& entries) {
  // Gaussian elimination: rows[i] is empty, or an equation that starts at i.
  std::vector<__uint128_t> rows(slots_);
  std::vector<uint64_t> values(slots_);
  for (auto [key, value] : entries) {
    Row row = RowOf(key);
    while (rows[row.start] != 0) {
      row.slots ^= rows[row.start];
      value ^= values[row.start];
      if (row.slots == 0) return false;
      const int skip = TrailingZeros(row.slots);
      row.start += skip;
      row.slots >>= skip;
    }
    rows[row.start] = row.slots;
    values[row.start] = value;
  }

  // Back substitution. solved[j] has bit j of the 128 slots last solved.
  bits_ = BitArray(slots_ * width_);
  __uint128_t solved[64] = {};
  for (uint64_t slot = slots_; slot-- > 0;) {
    for (uint32_t j = 0; j < width_; ++j) {
      solved[j] <<= 1;
      solved[j] |= ParityOf(solved[j] & rows[slot]) ^ (values[slot] >> j & 1);
    }
    if (slot % 64 != 0) continue;
    const uint32_t block_slots = std::min<uint64_t>(64, slots_ - slot);
    for (uint32_t j = 0; j < width_; ++j) {
      bits_.SetField(slot * width_ + j * block_slots, block_slots,
                     static_cast<uint64_t>(solved[j]));
    }
  }
  return true;
}

uint64_t Retrieval::Get(Key key) const {
  const Row row = RowOf(key);
  const uint32_t shift = row.start % 64;
  const uint64_t first = row.start - shift;
  const __uint128_t later = row.slots >> (64 - shift);
  const uint64_t masks[3] = {static_cast<uint64_t>(row.slots) << shift,
                             static_cast<uint64_t>(later),
                             static_cast<uint64_t>(later >> 64)};
  uint64_t value = 0;
  if (first + 3 * 64 <= slots_) {
    const uint64_t* words = &bits_.words()[first / 64 * width_];
    for (uint32_t j = 0; j < width_; ++j) {
      value |= ParityOf((words[j] & masks[0]) ^ (words[width_ + j] & masks[1]) ^
                        (words[2 * width_ + j] & masks[2]))
               << j;
    }
    return value;
  }
  for (uint64_t slot = first; slot < slots_; slot += 64) {
    const uint32_t block_slots = std::min<uint64_t>(64, slots_ - slot);
    for (uint32_t j = 0; j < width_; ++j) {
      const uint64_t column =
          bits_.GetField(slot * width_ + j * block_slots, block_slots);
      value ^= ParityOf(column & masks[(slot - first) / 64]) << j;
    }
  }
  return value;
}

void Retrieval::Write(FileWriter& out) const {
  out.Number(slots_);
  out.Number(seed_);
  bits_.Write(out);
}

Retrieval::Retrieval(FileReader& in, uint32_t width)
    : width_(width),
      slots_(in.Number("slots", 1, kMaxSlots)),
      seed_(in.Number("seed", 0, kMaxSlots)),
      bits_(BitArray::Read(in, slots_ * width)) {}

}  // namespace trommel::library
