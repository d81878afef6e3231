// The structures that are built once from all their keys.

#include <cmath>
#include <random>
#include <vector>

#include "tests/core/library/keys.h"
#include "trommel/bloom_filter.h"
#include "trommel/known_false_positives.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/static_filter.h"
#include "trommel/value_map.h"

namespace trommel {
namespace {

StaticFilter::Builder BuilderOf(std::string_view kind,
                                const std::vector<Key>& keys) {
  StaticFilter::Builder builder(kind);
  builder.AddBatch(keys.data(), keys.size());
  return builder;
}

TEST(Static, EachKindMeetsItsRateAndAutoIsTheSmallest) {
  const std::vector<Key> keys = NumberKeys(50000);
  const double auto_bits =
      SavedBits(BuilderOf("auto", keys).BuildForFpRate(0.005));
  for (const char* kind : {"bloom", "cuckoo", "cuckoo-semi-sorted", "ribbon"}) {
    const auto filter =
        StaticFilter::Load(BuilderOf(kind, keys).BuildForFpRate(0.005).Save());
    EXPECT_EQ(filter.kind(), kind);
    EXPECT_EQ(CountLost(filter, keys), 0U);
    EXPECT_LE(MeasuredRate(filter), 0.005 + RateMargin(0.005)) << kind;
    // Whole fingerprints can halve the rate.
    EXPECT_GE(MeasuredRate(filter), 0.0025 - RateMargin(0.0025)) << kind;
    EXPECT_LE(auto_bits, SavedBits(filter));
    EXPECT_NEAR(SavedBits(BuilderOf(kind, keys).BuildWithBitsPerKey(12.6)),
                630000, 6300);
  }
}

TEST(Static, ABuilderKeepsItsKeysAfterAnErrorAndIsEmptyAfterABuild) {
  StaticFilter::Builder builder = BuilderOf("cuckoo", NumberKeys(1000));
  EXPECT_ERROR(builder.BuildForFpRate(1e-15), "cuckoo filter cannot reach");
  EXPECT_ERROR(builder.BuildWithBitsPerKey(std::nan("")), "bits_per_key");
  EXPECT_EQ(CountLost(builder.BuildForFpRate(0.01), NumberKeys(1000)), 0U);
  const StaticFilter empty = builder.BuildWithBitsPerKey(10);
  EXPECT_EQ(empty.kind(), "empty");
  EXPECT_EQ(CountAccepted(empty, NumberKeys(1000)), 0U);
  EXPECT_ERROR(StaticFilter::Builder("blom"),
               "unknown kind 'blom': use bloom, ");
}

TEST(KnownFalse, MakesNoErrorOnTheExpectedQueriesOverAnyFilter) {
  const std::vector<Key> members = NumberKeys(2000);
  const std::vector<Key> others = NumberKeys(30000, 2000);
  const auto check = [&](const Filter& filter) {
    ASSERT_GT(CountAccepted(filter, others), 100U);
    const auto exact = KnownFalsePositives::Load(
        KnownFalsePositives(filter, members, NumberKeys(31000, 1000)).Save());
    EXPECT_EQ(CountLost(exact, members), 0U);
    EXPECT_EQ(CountAccepted(exact, others), 0U);
    EXPECT_NEAR(SavedBits(exact),
                8 * filter.Save().size() + 64 * CountAccepted(filter, others),
                64);
  };
  for (const char* kind : {"bloom", "cuckoo", "ribbon"})
    check(BuilderOf(kind, members).BuildForFpRate(0.03));
  check(PerfectHashFilter(members, 0.05));
  EXPECT_ERROR(KnownFalsePositives(BloomFilter(10, 0.01), members, others),
               "does not hold all");
}

std::vector<ValueMap::Entry> RandomEntries(uint64_t count,
                                           uint32_t value_bits) {
  std::mt19937_64 random(count);
  std::vector<ValueMap::Entry> entries;
  for (const Key key : NumberKeys(count))
    entries.emplace_back(key, random() >> (64 - value_bits));
  return entries;
}

size_t CountWrong(const ValueMap& map,
                  const std::vector<ValueMap::Entry>& entries) {
  return std::count_if(entries.begin(), entries.end(),
                       [&](const ValueMap::Entry& entry) {
                         return map.Get(entry.first) != entry.second;
                       });
}

TEST(Values, AllAreRightInAFileWithinATenthOfTheirOwnBits) {
  for (const auto& [count, bits] :
       {std::pair{500000, 8}, {20000, 1}, {3000, 5}, {200, 64}}) {
    const auto entries = RandomEntries(count, bits);
    const std::string file = ValueMap(entries).Save();
    EXPECT_LE(8 * file.size(), 1.1 * count * bits) << count;
    EXPECT_EQ(CountWrong(ValueMap::Load(file), entries), 0U);
  }
}

TEST(Values, AllAreRightAtEverySmallSizeWithFewSpareSlots) {
  for (uint64_t count = 0; count <= 400; ++count) {
    const auto entries = RandomEntries(count, 7);
    const ValueMap map(entries, ValueMap::Shape{7, 0});
    ASSERT_EQ(CountWrong(map, entries), 0U) << count;
    // Its parameters take up to 9 bytes, and its last byte may be part full.
    ASSERT_LE(SavedBits(map), 7 * std::max(1.1 * count, count + 2.0) + 88)
        << count;
  }
}

TEST(Values, CheckBitsTurnAwayAbsentKeys) {
  const auto entries = RandomEntries(10000, 58);
  const ValueMap map(entries, 1.0 / 64);
  EXPECT_EQ(CountWrong(map, entries), 0U);
  ExpectRate(map, 1.0 / 64);
}

TEST(Values, RepeatsAreFreeAndConflictsAreErrors) {
  EXPECT_EQ(ValueMap({{"a", 1}, {"b", 2}, {"a", 1}}).Save(),
            ValueMap({{"b", 2}, {"a", 1}}).Save());
  EXPECT_ERROR(ValueMap({{"a", 1}, {"b", 2}, {"a", 3}}), "two values");
  EXPECT_ERROR(ValueMap({{"a", 4}, {"b", 0}}, ValueMap::Shape{2, 0}),
               "from 0 to 3, not 4");
  EXPECT_ERROR(ValueMap({{"a", UINT64_MAX}, {"b", 0}}, 0.5),
               "from 1 to 64, not 65");
}

TEST(PerfectHashes, HaveRateTwoToTheMinusFAtUnderFPlusThreeAndAHalfBits) {
  for (const auto& [count, bits] :
       {std::pair{200000, 8}, {20000, 1}, {1000, 11}}) {
    const PerfectHashFilter filter(NumberKeys(count), std::exp2(-bits));
    ExpectRate(filter, std::exp2(-bits));
    EXPECT_GE(SavedBits(filter), (bits + 2.5) * count);
    EXPECT_LE(8 * filter.Save().size(), (bits + 3.5) * count);
  }
}

TEST(PerfectHashes, NumberTheDistinctKeysWithNoGap) {
  for (const uint64_t count : {1, 2, 3, 64, 189, 20000}) {
    std::vector<Key> keys = NumberKeys(count);
    keys.push_back(keys.front());
    const PerfectHashFilter filter(keys, PerfectHashFilter::Shape{64});
    ASSERT_EQ(filter.size(), count);
    std::vector<int> uses(count);
    for (const Key key : NumberKeys(count))
      ++uses.at(filter.Index(key).value_or(count));
    EXPECT_EQ(uses, std::vector<int>(count, 1));
    EXPECT_EQ(filter.Index("absent"), std::nullopt);
  }
  EXPECT_ERROR(PerfectHashFilter({}, PerfectHashFilter::Shape{65}),
               "from 1 to 64");
}

}  // namespace
}  // namespace trommel
