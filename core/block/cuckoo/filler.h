// Places the fingerprints of an SST's filter.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/block/cuckoo/buckets.h"
#include "core/block/hash_list.h"

namespace trommel::block::cuckoo {

// Fills plain buckets as a set, a page of hashes at a time. It need not survive
// a failure, so it follows all of a page's chains of evictions side by side,
// where their cache misses overlap and nothing needs a branch.
template <typename Word>
class Filler {
 public:
  Filler(const Buckets& buckets, char* data) : buckets_(buckets), data_(data) {}

  bool AddPage(const uint64_t* hashes, size_t count) {
    // At full load, a key takes about 20 evictions.
    size_t evictions_left = 100 * count + 2000;
    for (size_t homeless = PlaceWithoutEvicting(hashes, count); homeless > 0;
         homeless = PlaceByEvicting(homeless)) {
      if (homeless > evictions_left) return false;
      evictions_left -= homeless;
    }
    return true;
  }

 private:
  static int CountBitsToLowest(Word word) {
    const auto low = static_cast<uint64_t>(word);
    if constexpr (sizeof(Word) > sizeof(low)) {
      if (low == 0) return 64 + __builtin_ctzll(word >> 64);
    }
    return __builtin_ctzll(low);
  }

  static void Flip(const Buckets& buckets, char* data, uint32_t bucket,
                   Word bits) {
    const uint64_t bit = buckets.FirstBit(bucket);
    Store<Word>(data + bit / 8, Load<Word>(data + bit / 8) ^ bits << (bit % 8));
  }

  // Puts each new fingerprint in the emptier of its buckets. Returns how many
  // found both full, and leaves those in `homeless_`.
  size_t PlaceWithoutEvicting(const uint64_t* hashes, size_t count) {
    // Copies, which the compiler knows that no store to `data` can change.
    const Buckets buckets = buckets_;
    char* const data = data_;
    const int bits = buckets.shape().fingerprint_bits;
    const Word last_top = Word{1} << (kSlotsPerBucket * bits - 1);
    constexpr size_t kLead = 16;

    std::array<uint32_t, HashList::kPageHashes> others;
    for (size_t i = 0; i < count; ++i) {
      homeless_[i] = buckets.EntryOf(hashes[i]);
      others[i] = buckets.Other(homeless_[i]).bucket;
    }
    size_t homeless = 0;
    for (size_t i = 0; i < count; ++i) {
      if (i + kLead < count) {
        buckets.Prefetch(data, homeless_[i + kLead].bucket);
        buckets.Prefetch(data, others[i + kLead]);
      }
      const Entry entry = homeless_[i];
      const Word first = buckets.LoadBucket<Word>(data, entry.bucket);
      const Word second = buckets.LoadBucket<Word>(data, others[i]);
      if ((buckets.Matches(first, entry.fingerprint) |
           buckets.Matches(second, entry.fingerprint)) != 0) {
        continue;
      }
      // Slots fill in order, so the emptier bucket has the larger mask.
      const Word first_free = buckets.Matches(first, 0);
      const Word second_free = buckets.Matches(second, 0);
      const Word free = first_free | second_free;
      const uint32_t use_second = 0U - (second_free > first_free ? 1U : 0U);
      const uint32_t full = free == 0 ? 1 : 0;
      Flip(buckets, data,
           entry.bucket ^ ((entry.bucket ^ others[i]) & use_second),
           Word{entry.fingerprint & (full - 1)}
               << (CountBitsToLowest(free | last_top) + 1 - bits));
      homeless_[homeless] = entry;
      homeless += full;
    }
    return homeless;
  }

  // Puts each homeless entry in its bucket, in a random slot if none is free.
  // Returns how many that evicts, and leaves those in `homeless_`.
  size_t PlaceByEvicting(size_t count) {
    const Buckets buckets = buckets_;
    char* const data = data_;
    const int bits = buckets.shape().fingerprint_bits;
    const Word last_top = Word{1} << (kSlotsPerBucket * bits - 1);
    const auto slot_mask = static_cast<uint32_t>((uint64_t{1} << bits) - 1);

    uint64_t random = random_;
    size_t homeless = 0;
    for (size_t i = 0; i < count; ++i) {
      const Entry entry = homeless_[i];
      const Word bucket = buckets.LoadBucket<Word>(data, entry.bucket);
      if (buckets.Matches(bucket, entry.fingerprint) != 0) continue;
      random = random * 0xD1342543DE82EF95 + 1;
      const Word free = buckets.Matches(bucket, 0);
      const int full = free == 0 ? 1 : 0;
      const int shift = CountBitsToLowest(free | last_top) + 1 - bits -
                        (static_cast<int>(random >> 62) & -full) * bits;
      const uint32_t evicted =
          static_cast<uint32_t>(bucket >> shift) & slot_mask;
      Flip(buckets, data, entry.bucket,
           Word{evicted ^ entry.fingerprint} << shift);
      const Entry next = buckets.Other({entry.bucket, evicted});
      buckets.Prefetch(data, next.bucket);
      homeless_[homeless] = next;
      homeless += full;
    }
    random_ = random;
    return homeless;
  }

  const Buckets& buckets_;
  char* data_;
  uint64_t random_ = 0;
  std::array<Entry, HashList::kPageHashes> homeless_;
};

// False if the hashes do not fit. `buckets` are plain, and `data` is zeroed.
inline bool Fill(const HashList& hashes, const Buckets& buckets, char* data) {
  const auto fill = [&](auto filler) {
    bool fits = true;
    hashes.ForEachPage([&](const uint64_t* page, size_t count) {
      fits = fits && filler.AddPage(page, count);
    });
    return fits;
  };
  return buckets.wide() ? fill(Filler<__uint128_t>(buckets, data))
                        : fill(Filler<uint64_t>(buckets, data));
}

}  // namespace trommel::block::cuckoo
