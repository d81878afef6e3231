// The structures that count: counting and spectral Bloom filters, and the
// fingerprint table.

#include <cmath>
#include <map>
#include <random>

#include "tests/core/library/keys.h"
#include "trommel/counting_bloom_filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/spectral_bloom_filter.h"

namespace trommel {
namespace {

using Method = SpectralBloomFilter::Method;
using Mode = FingerprintTable::Mode;

TEST(CountingBloom, ErasingEveryKeyLeavesItEmpty) {
  CountingBloomFilter filter(1000, 0.01);
  const std::string empty = filter.Save();
  InsertAll(filter, NumberKeys(1000));
  for (const Key key : NumberKeys(1000)) ASSERT_TRUE(filter.Erase(key));
  EXPECT_FALSE(filter.Erase("absent"));
  EXPECT_EQ(filter.Save(), empty);
}

TEST(CountingBloom, CountersStickAtFifteen) {
  for (const int copies : {14, 15, 16}) {
    CountingBloomFilter filter(BloomShape{1000, 1});
    InsertAll(filter, std::vector<Key>(copies, "key"));
    for (int i = 0; i < copies; ++i) ASSERT_TRUE(filter.Erase("key"));
    EXPECT_EQ(filter.MayContain("key"), copies >= 15);
    EXPECT_NEAR(SavedBits(filter), 4000, 64);
  }
}

TEST(CountingBloom, LosesNoKeyAfterOverflowAndErasures) {
  // 15 a counter on average, so about half overflow, some only in the union.
  CountingBloomFilter filter(BloomShape{1000, 3});
  CountingBloomFilter other = filter;
  InsertAll(filter, NumberKeys(4000));
  InsertAll(other, NumberKeys(1000, 4000));
  filter.UnionWith(other);
  for (const Key key : NumberKeys(4900, 100)) ASSERT_TRUE(filter.Erase(key));
  EXPECT_EQ(CountLost(filter, NumberKeys(100)), 0U);
  // The counters that overflowed stay, and the others are mostly free again.
  EXPECT_NEAR(MeasuredRate(filter), 0.3, 0.15);
  EXPECT_ERROR(filter.UnionWith(CountingBloomFilter(BloomShape{999, 3})),
               "differ in slots");
}

// Feeds a skewed stream, and returns the share of keys with too high a count.
double ShareOverestimated(Method method) {
  constexpr uint64_t kKeys = 5000;
  SpectralBloomFilter filter(method, kKeys, 0.05);
  std::vector<uint64_t> truth(kKeys);
  std::mt19937_64 random(2);
  for (uint64_t i = 0; i < 20 * kKeys; ++i) {
    const uint64_t number = i < kKeys ? i : random() % (1 + random() % kKeys);
    filter.Insert(NumberKey(number));
    ++truth[number];
  }
  filter = SpectralBloomFilter::Load(filter.Save());
  double too_high = 0;
  for (uint64_t i = 0; i < kKeys; ++i) {
    EXPECT_GE(filter.Count(NumberKey(i)), truth[i]);
    if (filter.Count(NumberKey(i)) > truth[i]) ++too_high;
  }
  return too_high / kKeys;
}

TEST(SpectralBloom, IsNeverBelowTheTrueCountAndMinimalIncreaseErrsLess) {
  const double selection = ShareOverestimated(Method::kMinimumSelection);
  // Four standard deviations.
  EXPECT_NEAR(selection, 0.05, 4 * std::sqrt(0.05 / 5000));
  EXPECT_LT(ShareOverestimated(Method::kMinimalIncrease), selection / 2);
}

TEST(SpectralBloom, CountsToTwoToThe64AndStopsThere) {
  for (const Method method :
       {Method::kMinimumSelection, Method::kMinimalIncrease}) {
    SpectralBloomFilter filter(method, 1000, 0.001);
    filter.Insert("rare", 3);
    filter.Insert("common", uint64_t{1} << 40);
    filter.UnionWith(filter);
    EXPECT_EQ(filter.Count("common"), uint64_t{1} << 41);
    filter.Insert("common", UINT64_MAX);
    EXPECT_EQ(filter.Count("common"), UINT64_MAX);
    EXPECT_EQ(filter.Count("rare"), 6U);
  }
}

TEST(SpectralBloom, OnlyMinimumSelectionErases) {
  SpectralBloomFilter filter(Method::kMinimumSelection, 1000, 0.001);
  filter.Insert("key", 40);
  EXPECT_FALSE(filter.Erase("key", 41));
  EXPECT_TRUE(filter.Erase("key", 25));
  EXPECT_EQ(filter.Count("key"), 15U);
  SpectralBloomFilter other(Method::kMinimalIncrease, 1000, 0.001);
  EXPECT_ERROR(other.Erase("key"), "minimal increase");
  EXPECT_ERROR(filter.UnionWith(other), "different methods");
}

TEST(Fingerprints, RateMatchesTheFormulaAsTheTableGrows) {
  const std::vector<Key> keys = NumberKeys(50000);
  for (const Mode mode : {Mode::kSet, Mode::kMultiset}) {
    FingerprintTable table(mode, FingerprintTable::Shape{1, 20});
    InsertAll(table, keys);
    EXPECT_EQ(CountLost(table, keys), 0U);
    ExpectRate(table, 1 - std::pow(1 - 1.0 / (1 << 20), 50000));
  }
}

TEST(Fingerprints, AMultisetAgreesWithAMapUnderRandomChanges) {
  FingerprintTable table(Mode::kMultiset, FingerprintTable::Shape{5, 64});
  std::map<uint64_t, uint64_t> truth;
  std::mt19937_64 random(3);
  for (int step = 0; step < 40000; ++step) {
    const uint64_t number = random() % 150;
    uint64_t& copies = truth[number];
    ASSERT_EQ(table.Count(NumberKey(number)), copies);
    if (random() % 5 < 2) {
      table.Insert(NumberKey(number));
      ++copies;
    } else {
      ASSERT_EQ(table.Erase(NumberKey(number)), copies > 0);
      copies -= copies > 0 ? 1 : 0;
    }
  }
}

TEST(Fingerprints, ErasingOneOfTwoKeysWithOneFingerprintKeepsTheOther) {
  FingerprintTable table(Mode::kMultiset, FingerprintTable::Shape{100, 4});
  InsertAll(table, NumberKeys(1000));
  table = FingerprintTable::Load(table.Save());
  for (const Key key : NumberKeys(990, 10)) ASSERT_TRUE(table.Erase(key));
  EXPECT_EQ(CountLost(table, NumberKeys(10)), 0U);
}

TEST(Fingerprints, AUnionAddsCopiesOnlyInAMultiset) {
  for (const Mode mode : {Mode::kSet, Mode::kMultiset}) {
    FingerprintTable table(mode, FingerprintTable::Shape{10, 40});
    FingerprintTable other(mode, FingerprintTable::Shape{5000, 40});
    table.Insert(NumberKey(7));
    InsertAll(other, NumberKeys(3000));
    table.UnionWith(other);
    table.UnionWith(table);
    EXPECT_EQ(CountLost(table, NumberKeys(3000)), 0U);
    EXPECT_EQ(table.Count(NumberKey(7)), mode == Mode::kSet ? 1U : 4U);
  }
}

TEST(Fingerprints, RefusesWhatCouldLoseAKey) {
  FingerprintTable set(Mode::kSet, 100, 0.01);
  EXPECT_ERROR(set.Erase("key"), "use a multiset");
  EXPECT_ERROR(set.UnionWith({Mode::kMultiset, 100, 0.01}), "with a multiset");
  EXPECT_ERROR(set.UnionWith({Mode::kSet, 100, 0.001}), "fingerprint_bits");
  EXPECT_ERROR(FingerprintTable(Mode::kSet, 1000, 1e-18), "over 64 bits");
}

}  // namespace
}  // namespace trommel
