#include "core/block/cuckoo/cuckoo.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <tuple>

#include "core/block/block.h"
#include "core/block/cuckoo/buckets.h"
#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

namespace cuckoo = block::cuckoo;

// The trailer's parameter.
int FingerprintBitsOf(const std::string& bytes) { return bytes.back(); }

TEST(Cuckoo, FitsTwelveBitsIn12Point6AndThirteenIfSemiSorted) {
  const Hashes absent = RandomHashes(4'000'000, 1);
  for (const size_t keys : {3000, 200'000}) {
    for (const auto& [kind, fingerprint_bits, rate] :
         {std::tuple{&cuckoo::kPlainKind, 12, 0.002},
          {&cuckoo::kSemiSortedKind, 13, 0.001}}) {
      const std::string bytes = BuildBlock(*kind, RandomHashes(keys, 2), 12.6);
      EXPECT_EQ(FingerprintBitsOf(bytes), fingerprint_bits);
      // The model lies 7%, or 4.6 standard deviations, below the limit.
      EXPECT_LE(CountPasses(bytes, absent), rate * 4'000'000);
    }
  }
}

TEST(Cuckoo, FillsEveryFingerprintWidthTo95Percent) {
  const Hashes hashes = RandomHashes(20'000, 3);
  for (int bits = 4; bits <= 32; ++bits) {
    for (const auto& [kind, slot_bits] :
         {std::pair{&cuckoo::kPlainKind, bits},
          {&cuckoo::kSemiSortedKind, bits - 1}}) {
      const std::string bytes = BuildBlock(
          *kind, hashes, std::max(slot_bits / 0.955, kind->min_bits_per_key));
      EXPECT_EQ(block::Open(bytes).kind, kind);
      EXPECT_EQ(FingerprintBitsOf(bytes), bits);
      EXPECT_EQ(CountPasses(bytes, hashes), hashes.size()) << bits;
    }
  }
}

TEST(Cuckoo, NarrowsItsFingerprintsWhenNoSeedFits) {
  // Under each of the first four seeds, five of these have only bucket 0.
  constexpr cuckoo::Shape kShape = {8, 12, false};
  Hashes hashes;
  for (uint8_t seed = 0; seed < 4; ++seed) {
    const cuckoo::Buckets buckets(kShape, seed);
    for (const uint64_t hash : RandomHashes(2000, seed)) {
      const cuckoo::Entry entry = buckets.EntryOf(hash);
      if (entry.bucket == 0 && buckets.Other(entry).bucket == 0 &&
          hashes.size() < 5U * (seed + 1)) {
        hashes.push_back(hash);
      }
    }
  }
  const Hashes others = RandomHashes(10, 9);
  hashes.insert(hashes.end(), others.begin(), others.end());
  ASSERT_EQ(hashes.size(), 30U);

  const size_t asked = kShape.bytes() + block::kTrailerBytes;
  const std::string bytes =
      BuildBlock(cuckoo::kPlainKind, hashes, 8.0 * asked / 30);
  EXPECT_LT(FingerprintBitsOf(bytes), 12);
  EXPECT_LE(bytes.size(), asked);
  EXPECT_EQ(CountPasses(bytes, hashes), hashes.size());
}

TEST(Cuckoo, FingerprintIsNeverTheEmptyMarker) {
  for (int bits = 4; bits <= 32; ++bits) {
    const cuckoo::Buckets buckets({7, bits, false});
    EXPECT_EQ(buckets.EntryOf(0).fingerprint, 1U);
    EXPECT_EQ(buckets.EntryOf(~uint64_t{0}).fingerprint,
              (uint64_t{1} << bits) - 1);
  }
}

TEST(Cuckoo, EitherBucketLeadsToTheOtherAtAnyBucketCount) {
  for (const uint64_t count :
       {uint64_t{1}, uint64_t{2}, uint64_t{1001}, cuckoo::kMaxBuckets}) {
    const cuckoo::Buckets buckets({count, 12, false});
    for (const uint64_t hash : RandomHashes(1000, 4)) {
      const cuckoo::Entry entry = buckets.EntryOf(hash);
      const cuckoo::Entry other = buckets.Other(entry);
      ASSERT_LT(other.bucket, count);
      ASSERT_EQ(buckets.Other(other).bucket, entry.bucket);
    }
  }
}

TEST(Cuckoo, SemiSortedBucketKeepsAnyFourFingerprints) {
  const cuckoo::Buckets buckets({3, 4, true});
  std::string data(buckets.shape().bytes(), '\0');
  for (uint32_t all = 0; all <= 0xFFFF; ++all) {
    cuckoo::Slots slots = {all & 15, all >> 4 & 15, all >> 8 & 15, all >> 12};
    buckets.Write(data.data(), 1, slots);
    std::sort(slots.begin(), slots.end());
    ASSERT_EQ(buckets.Read(data.data(), 1), slots);
  }
  EXPECT_EQ(buckets.CountOccupied(data.data()), 4U);
}

}  // namespace
}  // namespace trommel::test
