#include "core/block/ribbon/ribbon.h"

#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "core/block/block.h"
#include "core/block/ribbon/shape.h"
#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

namespace ribbon = block::ribbon;

double OverheadAt(double fp_rate, const std::string& stored, size_t keys) {
  return 8.0 * stored.size() / keys / -std::log2(fp_rate) - 1;
}

// The conformance suite holds a description against measurement. The factor is
// the most that the band's depth adds.
double DescribedOverhead(size_t keys, double bits_per_key) {
  const std::string stored =
      BuildBlock(ribbon::kKind, RandomHashes(keys, keys), bits_per_key);
  const double rate = block::Open(stored).reader->Describe().expected_fp_rate;
  return OverheadAt(1.01 * rate, stored, keys);
}

TEST(Ribbon, MeasuresWithinOneAndAHalfPercentOfTheBound) {
  constexpr size_t kKeys = 100'000;
  // About 40,000 pass: four standard deviations move the overhead by 0.4%.
  constexpr size_t kProbes = 5'000'000;
  const std::string stored =
      BuildBlock(ribbon::kKind, RandomHashes(kKeys, 1), 7);
  const double passes = CountPasses(stored, RandomHashes(kProbes, 2));
  EXPECT_LE(OverheadAt(passes / kProbes, stored, kKeys), 0.015);
}

TEST(Ribbon, StaysNearTheBoundAtWholeAndFractionalSizes) {
  for (const double bits : {7, 10, 16}) {
    EXPECT_LE(DescribedOverhead(100'000, bits), 0.015) << bits;
  }
  for (int tenths = 70; tenths <= 200; tenths += 5) {
    EXPECT_LE(DescribedOverhead(100'000, tenths / 10.0), 0.022) << tenths;
  }
}

// RocksDB's built-in Ribbon is 3.7% over the bound at this size.
TEST(Ribbon, WastesLessOnOnePartitionThanRocksDbs) {
  for (size_t keys = 3000; keys < 3064; ++keys) {
    EXPECT_LE(DescribedOverhead(keys, 7), 0.037) << keys;
  }
}

// A band as deep as 7 bits allow would let about 200 of these through.
TEST(Ribbon, HasNoFloorUnderItsRate) {
  const std::string stored =
      BuildBlock(ribbon::kKind, RandomHashes(100'000, 3), 24);
  // 0.4 are expected; more than 5 has a chance under 0.001%.
  EXPECT_LE(CountPasses(stored, RandomHashes(5'000'000, 4)), 5U);
}

TEST(Ribbon, HoldsDistinctHashesThatAllStartInOneUnit) {
  constexpr uint64_t kInverseOfMultiplier = 0xF1DE83E19937733D;
  const Hashes hashes = Progression(0, kInverseOfMultiplier, 200'000);
  ASSERT_EQ(ribbon::UnitOf(hashes.back(), 1'000'000), 0U);

  const std::string stored = BuildBlock(ribbon::kKind, hashes, 16);
  EXPECT_EQ(CountPasses(stored, hashes), hashes.size());
  EXPECT_LE(stored.size(), block::BytesFor(hashes.size(), 16));
  // The empty first layer takes half of the bits.
  EXPECT_LT(CountPasses(stored, RandomHashes(100'000, 5)), 1000U);
}

TEST(Ribbon, DoubtsABlockWhoseSizeAndHeaderDisagree) {
  const std::string stored =
      BuildBlock(ribbon::kKind, RandomHashes(5000, 6), 10);
  ASSERT_EQ(block::Open(stored).kind, &ribbon::kKind);

  std::string shorter = stored;
  shorter.erase(100, stored.size() / 2);
  EXPECT_EQ(block::Open(shorter).kind, nullptr);

  std::string one_layer = stored;
  one_layer.front() = 0;
  EXPECT_EQ(block::Open(one_layer).kind, nullptr);
}

}  // namespace
}  // namespace trommel::test
