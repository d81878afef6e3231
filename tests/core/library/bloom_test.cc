// The classic Bloom filter, and its compressed form.

#include <cmath>
#include <string>

#include "tests/core/library/keys.h"
#include "trommel/bloom_filter.h"
#include "trommel/compressed_bloom_filter.h"

namespace trommel {
namespace {

BloomFilter BloomOf(BloomShape shape, const std::vector<Key>& keys) {
  BloomFilter filter(shape);
  InsertAll(filter, keys);
  return filter;
}

TEST(Bloom, RateAndCountMatchTheFormula) {
  const std::vector<Key> keys = NumberKeys(200000);
  const struct {
    uint64_t bits_per_key;
    uint32_t hashes;
    double rate;
  } cases[] = {{8, 6, 0.0216}, {10, 7, 0.0082}, {10, 1, 1 - std::exp(-0.1)}};
  for (const auto& [bits_per_key, hashes, rate] : cases) {
    const BloomFilter filter =
        BloomOf({bits_per_key * keys.size(), hashes}, keys);
    EXPECT_EQ(CountLost(filter, keys), 0U);
    ExpectRate(filter, rate);
    EXPECT_NEAR(filter.FpRate(), rate, 0.02 * rate);
    EXPECT_NEAR(filter.EstimateCount(), keys.size(), 0.02 * keys.size());
  }
}

TEST(Bloom, TheCountRunsFromNoneToInfinite) {
  EXPECT_EQ(BloomFilter(100, 0.01).EstimateCount(), 0);
  EXPECT_EQ(BloomOf({64, 2}, NumberKeys(2000)).EstimateCount(), HUGE_VAL);
}

TEST(Bloom, ATinyStrictFilterHasNoFloorUnderItsRate) {
  const BloomFilter filter =
      BloomOf(OptimalBloomShape(4, 1e-10), NumberKeys(4));
  EXPECT_EQ(CountLost(filter, NumberKeys(4)), 0U);
  EXPECT_EQ(CountAccepted(filter, AbsentKeys()), 0U);
}

TEST(Bloom, AUnionEqualsTheFilterOfBothSets) {
  BloomFilter filter = BloomOf({9999, 4}, NumberKeys(600));
  filter.UnionWith(BloomOf({9999, 4}, NumberKeys(600, 400)));
  EXPECT_EQ(filter.Save(), BloomOf({9999, 4}, NumberKeys(1000)).Save());
}

TEST(Bloom, AnIntersectionAcceptsJustWhatBothAccept) {
  const BloomFilter first = BloomOf({5000, 3}, NumberKeys(600));
  const BloomFilter second = BloomOf({5000, 3}, NumberKeys(600, 400));
  BloomFilter both = first;
  both.IntersectWith(second);
  EXPECT_EQ(CountLost(first, NumberKeys(600)), 0U)
      << "a copy is its own filter";
  for (const Key key : NumberKeys(2000)) {
    ASSERT_EQ(both.MayContain(key),
              first.MayContain(key) && second.MayContain(key));
  }
}

TEST(Bloom, AFoldEqualsTheFilterOfHalfTheSize) {
  BloomFilter filter = BloomOf({20002, 4}, NumberKeys(1000));
  filter.Fold();
  EXPECT_EQ(filter.Save(), BloomOf({10001, 4}, NumberKeys(1000)).Save());
}

TEST(Bloom, AnyOddSizeFoldsDownToOneBitAndKeepsItsKeys) {
  const std::vector<Key> keys = NumberKeys(300);
  BloomFilter filter = BloomOf({10001, 3}, keys);
  for (uint64_t bits = 10001; bits > 1;) {
    filter.Fold();
    bits = (bits + 1) / 2;
    filter = BloomFilter::Load(filter.Save());
    ASSERT_EQ(filter.shape().slots, bits);
    ASSERT_EQ(CountLost(filter, keys), 0U);
  }
  EXPECT_ERROR(filter.Fold(), "one bit");
}

TEST(Bloom, UnlikeFiltersDoNotCombine) {
  BloomFilter filter(BloomShape{1001, 3});
  EXPECT_ERROR(filter.UnionWith(BloomFilter(BloomShape{1002, 3})),
               "differ in slots (1001 and 1002)");
  EXPECT_ERROR(filter.IntersectWith(BloomFilter(BloomShape{1001, 4})),
               "differ in hashes");
  filter.Fold();
  EXPECT_ERROR(filter.UnionWith(BloomFilter(BloomShape{501, 3})),
               "before folding");
}

TEST(Bloom, RefusesAnImpossibleShape) {
  EXPECT_ERROR(BloomFilter(BloomShape{0, 3}), "slots must be from 1");
  EXPECT_ERROR(BloomFilter(BloomShape{UINT64_MAX, 3}), "slots must be from 1");
  EXPECT_ERROR(BloomFilter(BloomShape{8, 65}), "hashes must be from 1 to 64");
}

TEST(Bloom, UsesTheBitsBeyondTwoToThe32) {
  constexpr uint64_t kLowBytes = uint64_t{1} << 29;
  constexpr uint64_t kHighBytes = kLowBytes / 64;
  const std::vector<Key> keys = NumberKeys(65000);
  const std::string file =
      BloomOf({8 * (kLowBytes + kHighBytes), 2}, keys).Save();
  // The last bits lie just before the checksum, and get 1 in 65 of the hashes.
  const char* high = file.data() + file.size() - 8 - kHighBytes;
  int used = 0;
  for (uint64_t i = 0; i < kHighBytes; ++i) used += high[i] != 0 ? 1 : 0;
  EXPECT_NEAR(used, 2000, 4 * std::sqrt(2000));

  const BloomFilter filter = BloomFilter::Load(file);
  EXPECT_EQ(CountLost(filter, keys), 0U);
  EXPECT_NEAR(filter.EstimateCount(), 65000, 10);
}

TEST(CompressedBloom, IsSmallerThanTheBestPlainFilterOfItsRate) {
  const std::vector<Key> keys = NumberKeys(50000);
  for (const double rate : {0.1, 0.03, 0.01, 0.001, 0.0003, 1e-6}) {
    CompressedBloomFilter filter(keys.size(), rate);
    InsertAll(filter, keys);
    const std::string file = filter.Save();
    const double plain_bits_per_key = -std::log2(rate) / std::log(2);
    EXPECT_LT(8.0 * file.size() / keys.size(), 0.95 * plain_bits_per_key)
        << rate;
    EXPECT_GT(8.0 * file.size() / keys.size(), -std::log2(rate)) << rate;
    const auto received = CompressedBloomFilter::Load(file);
    EXPECT_EQ(CountLost(received, keys), 0U);
    EXPECT_NEAR(MeasuredRate(received), rate, RateMargin(rate) + 0.02 * rate);
  }
}

TEST(CompressedBloom, At28BitsAnd4HashesSendsUnder16Point3) {
  CompressedBloomFilter filter(BloomShape{2800000, 4});
  InsertAll(filter, NumberKeys(100000));
  // The entropy of its bits is 15.85 for each key.
  EXPECT_GT(SavedBits(filter) / 100000, 15.8);
  EXPECT_LT(SavedBits(filter) / 100000, 16.3);
}

TEST(CompressedBloom, KeepsItsBitsWhenLargeAndEmptyOrFull) {
  for (const uint64_t bits : {uint64_t{1} << 27, uint64_t{255}, uint64_t{1}}) {
    CompressedBloomFilter filter(BloomShape{bits, 1});
    const std::vector<Key> keys = NumberKeys(bits == 255 ? 5000 : 3);
    InsertAll(filter, keys);
    // Copied as a plain filter, it saves its bits as they are.
    const BloomFilter received = CompressedBloomFilter::Load(filter.Save());
    EXPECT_TRUE(received.Save() == BloomOf({bits, 1}, keys).Save());
  }
}

}  // namespace
}  // namespace trommel
