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

// Counts the false positives of filters of `keys` keys and more. They must lie
// between the space bound and the rate that `overhead` over it allows, give or
// take four standard deviations (99.99%).
void ExpectOverheadAtMost(double overhead, double bits_per_key, size_t keys,
                          size_t filters, double wanted_passes) {
  SCOPED_TRACE(testing::Message() << keys << " keys at " << bits_per_key);
  const auto probes =
      static_cast<size_t>(wanted_passes * std::exp2(bits_per_key) / filters);
  double passes = 0;
  double least = 0;
  double most = 0;
  for (size_t count = keys; count < keys + filters; ++count) {
    const std::string stored =
        BuildBlock(ribbon::kKind, RandomHashes(count, count), bits_per_key);
    const double stored_bits = 8.0 * stored.size() / count;
    passes += CountFalsePositives(stored, probes);
    least += probes * std::exp2(-stored_bits);
    most += probes * std::exp2(-stored_bits / (1 + overhead));
  }
  EXPECT_GE(passes, least - 4 * std::sqrt(least));
  EXPECT_LE(passes, most + 4 * std::sqrt(most));
}

// Higher widths get fewer passes, since each bit doubles the probes needed.
TEST(Ribbon, MeasuresWithinOneAndAHalfPercentOfTheBoundAtWholeSizes) {
  ExpectOverheadAtMost(0.015, 7, 100'000, 4, 60'000);
  ExpectOverheadAtMost(0.015, 10, 100'000, 2, 10'000);
  ExpectOverheadAtMost(0.015, 16, 100'000, 1, 300);
}

TEST(Ribbon, MeasuresNearTheBoundAtFractionalSizes) {
  ExpectOverheadAtMost(0.022, 7.5, 100'000, 2, 20'000);
  ExpectOverheadAtMost(0.022, 8.5, 100'000, 2, 10'000);
  ExpectOverheadAtMost(0.018, 9.45, 100'000, 2, 10'000);
  ExpectOverheadAtMost(0.018, 12.6, 100'000, 1, 1500);
}

TEST(Ribbon, MeasuresNearTheBoundInPartitions) {
  ExpectOverheadAtMost(0.022, 7, 3000, 64, 40'000);
  ExpectOverheadAtMost(0.022, 9.45, 3000, 64, 10'000);
}

// A band as deep as 7 bits allow would add an eighth to this rate.
TEST(Ribbon, LimitsItsDepthAsItsResultBitsGrow) {
  ExpectOverheadAtMost(0.012, 11, 200'000, 1, 10'000);
}

// Repeats crowd their start and so are bumped. If every copy went on, they
// would swell each later layer in turn, and leave fewer result bits.
TEST(Ribbon, BumpsOnlyOneCopyOfARepeatedKey) {
  constexpr size_t kProbes = 2'000'000;
  Hashes hashes = Repeated(RandomHashes(1000, 7), 20);
  const Hashes single = RandomHashes(80'000, 8);
  hashes.insert(hashes.end(), single.begin(), single.end());
  const std::string stored = BuildBlock(ribbon::kKind, hashes, 7);
  const double if_distinct =
      kProbes * block::FpRate(ribbon::kKind, hashes.size(), stored.size());
  EXPECT_EQ(CountPasses(stored, hashes), hashes.size());
  // Bumping a crowded bucket wastes slots too, which costs about 0.4 bits here.
  EXPECT_LE(CountFalsePositives(stored, kProbes), 1.5 * if_distinct);
}

// A band as deep as 7 bits allow would let about 200 of these through.
TEST(Ribbon, HasNoFloorUnderItsRate) {
  const std::string stored =
      BuildBlock(ribbon::kKind, RandomHashes(100'000, 3), 24);
  // 0.4 are expected; more than 5 has a chance under 0.001%.
  EXPECT_LE(CountPasses(stored, RandomHashes(5'000'000, 4)), 5U);
}

TEST(Ribbon, HoldsDistinctHashesThatAllStartAtOneSlot) {
  constexpr uint64_t kInverseOfMultiplier = 0xF1DE83E19937733D;
  const Hashes hashes = Progression(0, kInverseOfMultiplier, 200'000);
  ASSERT_EQ(ribbon::StartBlock(hashes.back(), 1'000'000), 0U);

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
