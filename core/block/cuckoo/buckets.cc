#include "core/block/cuckoo/buckets.h"

#include <algorithm>

namespace trommel::block::cuckoo {
namespace {

constexpr int kNibbleBits = 4;
constexpr uint32_t kRankCount = 1 << 12;

// The rank of a <= b <= c <= d in the combinatorial number system.
constexpr uint32_t RankOf(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  return a + b * (b + 1) / 2 + c * (c + 1) * (c + 2) / 6 +
         d * (d + 1) * (d + 2) * (d + 3) / 24;
}

// Has a row for the unused ranks too, which a damaged block may hold.
constexpr auto kNibblesByRank = [] {
  std::array<uint16_t, kRankCount> nibbles{};
  size_t rank = 0;
  for (int d = 0; d < 16; ++d) {
    for (int c = 0; c <= d; ++c) {
      for (int b = 0; b <= c; ++b) {
        for (int a = 0; a <= b; ++a) {
          nibbles[rank++] =
              static_cast<uint16_t>(a | b << 4 | c << 8 | d << 12);
        }
      }
    }
  }
  return nibbles;
}();

// A sorting network: std::sort would mispredict on nearly every bucket.
void SortSlots(Slots& slots) {
  const auto order = [](uint32_t& low, uint32_t& high) {
    const uint32_t swap = (low ^ high) & (0U - (high < low ? 1U : 0U));
    low ^= swap;
    high ^= swap;
  };
  order(slots[0], slots[1]);
  order(slots[2], slots[3]);
  order(slots[0], slots[2]);
  order(slots[1], slots[3]);
  order(slots[1], slots[2]);
}

constexpr uint32_t LowBits(uint32_t count) {
  return static_cast<uint32_t>((uint64_t{1} << count) - 1);
}

}  // namespace

Buckets::Buckets(Shape shape, uint8_t seed)
    : shape_(shape),
      seed_(seed),
      bucket_bits_(shape.bucket_bits()),
      max_fingerprint_(LowBits(shape.fingerprint_bits)),
      lane_bits_(shape.fingerprint_bits -
                 (shape.semi_sorted ? kNibbleBits : 0)),
      lane_mask_(LowBits(lane_bits_)) {
  for (int slot = 0; slot < kSlotsPerBucket; ++slot) {
    lane_lows_ = lane_lows_ << lane_bits_ | 1;
  }
  if (lane_bits_ > 0) lane_tops_ = lane_lows_ << (lane_bits_ - 1);
}

template <typename Word>
Slots Buckets::Decode(Word bucket) const {
  const auto next_lane = [&] {
    const uint32_t lane = static_cast<uint32_t>(bucket) & lane_mask_;
    bucket >>= lane_bits_;
    return lane;
  };
  Slots slots = {next_lane(), next_lane(), next_lane(), next_lane()};
  if (shape_.semi_sorted) {
    const uint32_t nibbles = kNibblesByRank[bucket % kRankCount];
    slots[0] |= (nibbles & 15) << lane_bits_;
    slots[1] |= (nibbles >> 4 & 15) << lane_bits_;
    slots[2] |= (nibbles >> 8 & 15) << lane_bits_;
    slots[3] |= (nibbles >> 12) << lane_bits_;
  }
  return slots;
}

template <typename Word>
void Buckets::WriteAs(char* data, uint64_t bucket, Slots slots) const {
  Word bits = 0;
  if (shape_.semi_sorted) {
    SortSlots(slots);
    bits = RankOf(slots[0] >> lane_bits_, slots[1] >> lane_bits_,
                  slots[2] >> lane_bits_, slots[3] >> lane_bits_);
  }
  for (int slot = kSlotsPerBucket - 1; slot >= 0; --slot) {
    bits = bits << lane_bits_ | (slots[slot] & lane_mask_);
  }
  const uint64_t bit = FirstBit(bucket);
  const Word mask = ~Word{0} >> (8 * sizeof(Word) - bucket_bits_) << (bit % 8);
  char* at = data + bit / 8;
  Store<Word>(at, (Load<Word>(at) & ~mask) | bits << (bit % 8));
}

template <typename Word>
bool Buckets::EitherHolds(Word first, Word second, uint32_t fingerprint) const {
  const auto count = [&](const Slots& slots) {
    return std::count(slots.begin(), slots.end(), fingerprint);
  };
  return count(Decode(first)) + count(Decode(second)) != 0;
}

template bool Buckets::EitherHolds(uint64_t, uint64_t, uint32_t) const;
template bool Buckets::EitherHolds(__uint128_t, __uint128_t, uint32_t) const;

Slots Buckets::Read(const char* data, uint64_t bucket) const {
  return wide() ? Decode(LoadBucket<__uint128_t>(data, bucket))
                : Decode(LoadBucket<uint64_t>(data, bucket));
}

void Buckets::Write(char* data, uint64_t bucket, Slots slots) const {
  if (wide()) {
    WriteAs<__uint128_t>(data, bucket, slots);
  } else {
    WriteAs<uint64_t>(data, bucket, slots);
  }
}

uint64_t Buckets::CountOccupied(const char* data) const {
  uint64_t empty = 0;
  for (uint64_t bucket = 0; bucket < shape_.bucket_count; ++bucket) {
    const Slots slots = Read(data, bucket);
    empty += std::count(slots.begin(), slots.end(), 0U);
  }
  return shape_.slot_count() - empty;
}

}  // namespace trommel::block::cuckoo
