// The stored form of a cuckoo filter, with fingerprints of f bits.
//
//   [bucket 0] [bucket 1] ... [tail: six zero bytes, seed]      parameter: f
//
//   plain bucket        [f] [f] [f] [f]
//   semi-sorted bucket  [f-4] [f-4] [f-4] [f-4] [12: rank]
//
// Buckets are packed from the lowest bit up, and zero marks an empty slot. A
// semi-sorted bucket is ordered by the top four bits of its fingerprints. Four
// such values in order have only 3,876 combinations, and the rank names one.
#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>

#include "core/base/bytes.h"
#include "core/base/hash.h"
#include "core/block/cuckoo/shape.h"
#include "core/block/prefetch.h"

namespace trommel::block::cuckoo {

using Slots = std::array<uint32_t, kSlotsPerBucket>;

// A fingerprint, and one of the two buckets that may hold it.
struct Entry {
  uint32_t bucket;
  uint32_t fingerprint;
};

// The steps that turn a fingerprint into the sum of its two buckets.
inline constexpr uint32_t kSpreadFirst = 0x9E3779B1;
inline constexpr int kSpreadShift = 15;
inline constexpr uint32_t kSpreadSecond = 0x85EBCA6B;

// Where a shape keeps things. The bytes are passed in, as `data`.
//
// A `Word` holds one bucket: __uint128_t if wide(), or else uint64_t.
class Buckets {
 public:
  // `shape` is valid.
  explicit Buckets(Shape shape, uint8_t seed = 0);

  const Shape& shape() const { return shape_; }
  uint8_t seed() const { return seed_; }
  bool wide() const { return bucket_bits_ > 64; }

  Entry EntryOf(uint64_t hash) const {
    if (__builtin_expect(seed_ != 0, 0)) hash = Rehash(hash, seed_);
    const uint64_t low = static_cast<uint32_t>(hash);
    return {static_cast<uint32_t>(Reduce(hash, shape_.bucket_count)),
            static_cast<uint32_t>((low * max_fingerprint_) >> 32) + 1};
  }

  // The same fingerprint in its other bucket. The two buckets have a sum that
  // the fingerprint fixes, which unlike XOR works for any number of them. Sums
  // linear in the fingerprint would keep evictions in one neighbourhood.
  Entry Other(Entry entry) const {
    assert(entry.bucket < shape_.bucket_count);
    uint32_t spread = entry.fingerprint * kSpreadFirst;
    spread = (spread ^ (spread >> kSpreadShift)) * kSpreadSecond;
    const uint64_t difference =
        ((spread * shape_.bucket_count) >> 32) - entry.bucket;
    const uint64_t wrap = shape_.bucket_count & (0 - (difference >> 63));
    return {static_cast<uint32_t>(difference + wrap), entry.fingerprint};
  }

  void Prefetch(const char* data, uint32_t bucket) const {
    block::Prefetch(data + FirstBit(bucket) / 8);
  }

  uint64_t FirstBit(uint64_t bucket) const { return bucket * bucket_bits_; }

  uint32_t max_fingerprint() const { return max_fingerprint_; }
  uint32_t lane_mask() const { return lane_mask_; }
  // The lowest and the highest bit of each lane: see Matches.
  __uint128_t lane_lows() const { return lane_lows_; }
  __uint128_t lane_tops() const { return lane_tops_; }

  // The bucket in the low bits, with whatever follows it above.
  template <typename Word>
  Word LoadBucket(const char* data, uint64_t bucket) const {
    assert(bucket < shape_.bucket_count);
    // A bucket must fit the word from wherever in a byte it starts.
    assert(FirstBit(bucket) % 8 + bucket_bits_ <= 8 * sizeof(Word));
    const uint64_t bit = FirstBit(bucket);
    return Load<Word>(data + bit / 8) >> (bit % 8);
  }

  // A slot's lane is the part of its fingerprint that is stored as it is. This
  // sets the top bit of the first lane that equals `value`, and none before it.
  template <typename Word>
  Word Matches(Word bucket, uint32_t value) const {
    const auto lows = static_cast<Word>(lane_lows_);
    const Word differences = bucket ^ (value * lows);
    return (differences - lows) & ~differences & static_cast<Word>(lane_tops_);
  }

  template <typename Word, bool kSemiSorted>
  bool Contains(const char* data, uint64_t hash) const {
    const Entry entry = EntryOf(hash);
    return Holds<Word, kSemiSorted>(data, entry, Other(entry).bucket);
  }

  template <typename Word, bool kSemiSorted>
  bool Holds(const char* data, Entry entry, uint32_t other_bucket) const {
    const Word first = LoadBucket<Word>(data, entry.bucket);
    const Word second = LoadBucket<Word>(data, other_bucket);
    const uint32_t lane =
        kSemiSorted ? entry.fingerprint & lane_mask_ : entry.fingerprint;
    const bool matched = (Matches(first, lane) | Matches(second, lane)) != 0;
    if constexpr (kSemiSorted) {
      // The lanes alone turn away most absent keys, with no rank to look up.
      return (matched || lane_bits_ == 0) &&
             EitherHolds(first, second, entry.fingerprint);
    }
    return matched;
  }

  Slots Read(const char* data, uint64_t bucket) const;
  void Write(char* data, uint64_t bucket, Slots slots) const;
  uint64_t CountOccupied(const char* data) const;

 private:
  template <typename Word>
  Slots Decode(Word bucket) const;
  template <typename Word>
  void WriteAs(char* data, uint64_t bucket, Slots slots) const;
  template <typename Word>
  bool EitherHolds(Word first, Word second, uint32_t fingerprint) const;

  Shape shape_;
  uint8_t seed_;
  uint32_t bucket_bits_;
  uint32_t max_fingerprint_;
  uint32_t lane_bits_;
  uint32_t lane_mask_;
  __uint128_t lane_lows_ = 0;
  __uint128_t lane_tops_ = 0;
};

}  // namespace trommel::block::cuckoo
