#include "core/library/parts/perfect_hash.h"

#include "core/library/parts/checks.h"
#include "core/library/parts/key_hashes.h"

namespace trommel::library {
namespace {

// 2^48 keys need about 75.
constexpr size_t kMaxHashLevels = 255;
constexpr uint64_t kWordsPerRank = 8;

}  // namespace

PerfectHash::PerfectHash(std::vector<Key> keys) : size_(keys.size()) {
  for (size_t level = 0; !keys.empty(); ++level) {
    Require(level < kMaxHashLevels,
            "the perfect hash cannot tell these keys apart");
    const uint64_t slots = keys.size();
    BitArray taken(slots);
    BitArray shared(slots);
    for (const Key key : keys) {
      const uint64_t slot = Position(key, level, slots);
      (taken.Get(slot) ? shared : taken).Set(slot);
    }
    const uint64_t first = bits_.size();
    bits_.Grow(first + slots);
    size_t unplaced = 0;
    for (const Key key : keys) {
      const uint64_t slot = Position(key, level, slots);
      if (shared.Get(slot)) {
        keys[unplaced++] = key;
      } else {
        bits_.Set(first + slot);
      }
    }
    keys.resize(unplaced);
  }
  // A copy has none of the spare capacity that growing left.
  bits_ = BitArray(bits_);
  FindLevels();
}

void PerfectHash::FindLevels() {
  const std::vector<uint64_t>& words = bits_.words();
  ranks_.resize(words.size() / kWordsPerRank + 1);
  uint64_t rank = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    rank += __builtin_popcountll(words[i]);
    if ((i + 1) % kWordsPerRank == 0) ranks_[(i + 1) / kWordsPerRank] = rank;
  }

  constexpr char kDamaged[] =
      "the filter file is damaged: its levels do not place every key once";
  Require(rank == size_, kDamaged);
  for (uint64_t first = 0; first < bits_.size(); first += level_sizes_.back()) {
    const uint64_t unplaced = size_ - Rank(first);
    Require(unplaced > 0 && unplaced <= bits_.size() - first &&
                level_sizes_.size() < kMaxHashLevels,
            kDamaged);
    level_sizes_.push_back(unplaced);
  }
}

uint64_t PerfectHash::Rank(uint64_t bit) const {
  const uint64_t word = bit / 64;
  uint64_t rank = ranks_[word / kWordsPerRank];
  for (uint64_t i = word - word % kWordsPerRank; i < word; ++i)
    rank += __builtin_popcountll(bits_.words()[i]);
  return rank + __builtin_popcountll(bits_.words()[word] & LowBits(bit % 64));
}

std::optional<uint64_t> PerfectHash::Index(Key key) const {
  uint64_t first = 0;
  for (size_t level = 0; level < level_sizes_.size(); ++level) {
    const uint64_t bit = first + Position(key, level, level_sizes_[level]);
    if (bits_.Get(bit)) return Rank(bit);
    first += level_sizes_[level];
  }
  return std::nullopt;
}

void PerfectHash::Write(FileWriter& out) const {
  out.Number(size_);
  out.Number(bits_.size());
  bits_.Write(out);
}

PerfectHash::PerfectHash(FileReader& in)
    : size_(in.Number("keys", 0, kMaxSlots)),
      bits_(BitArray::Read(in, in.Number("level bits", 0, 4 * kMaxSlots))) {
  FindLevels();
}

}  // namespace trommel::library
