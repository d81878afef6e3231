#include "plugin/budget/lookup_sampler.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "core/base/hash.h"

namespace trommel::plugin {
namespace {

// Looks up keys that were never looked up before. Returns how many were
// sampled.
uint64_t LookUpNewKeys(LookupSampler& sampler, uint64_t count,
                       std::string_view name = "key") {
  static uint64_t next = 0;
  uint64_t sampled = 0;
  for (uint64_t i = 0; i < count; ++i) {
    const uint64_t hash = Rehash(next++, 0);
    if ((hash & sampler.mask().load()) != 0) continue;
    sampler.Record(hash, name, kBottomPlace, false);
    ++sampled;
  }
  return sampled;
}

TEST(LookupSampler, KeepsTheLastAnswerOfALookup) {
  LookupSampler sampler;
  sampler.Record(7, "key", 70, false);
  sampler.Record(7, "key", 5, true);
  const std::vector<SampledLookup> lookups = sampler.Lookups();
  ASSERT_EQ(lookups.size(), 1U);
  EXPECT_EQ(lookups[0].key(), "key");
  EXPECT_EQ(lookups[0].place, 5);
  EXPECT_TRUE(lookups[0].found);
}

TEST(LookupSampler, KeepsOnlyTheStartOfALongKey) {
  LookupSampler sampler;
  sampler.Record(7, std::string(1000, 'x'), kBottomPlace, false);
  EXPECT_EQ(sampler.Lookups().at(0).key(), std::string(kMostKeyBytes, 'x'));
}

TEST(LookupSampler, SamplesAboutAsManyLookupsAtAnyRate) {
  LookupSampler sampler;
  for (const uint64_t lookups_per_flush : {1'000'000, 1000, 100'000}) {
    uint64_t sampled = 0;
    for (int flush = 0; flush < 5; ++flush) {
      sampler.OnFlush(10);
      sampled = LookUpNewKeys(sampler, lookups_per_flush);
    }
    EXPECT_GT(sampled, 200U) << lookups_per_flush;
    EXPECT_LT(sampled, 1100U) << lookups_per_flush;
  }
}

TEST(LookupSampler, BacksOffWithoutAnyFlush) {
  LookupSampler sampler;
  LookUpNewKeys(sampler, 1'000'000);
  const uint64_t sampled = LookUpNewKeys(sampler, 1'000'000);
  EXPECT_GT(sampled, 200U);
  EXPECT_LT(sampled, 1100U);
}

TEST(LookupSampler, ChoosesOtherKeysAfterEachFlush) {
  LookupSampler sampler;
  LookUpNewKeys(sampler, 100'000);
  const uint64_t before = sampler.mask();
  sampler.OnFlush(10);
  EXPECT_NE(before, 0U);
  EXPECT_EQ(sampler.mask() & before, 0U);
}

TEST(LookupSampler, ForgetsLookupsThatHaveStopped) {
  LookupSampler sampler;
  LookUpNewKeys(sampler, 100'000, "old");
  for (int flush = 0; flush < 20; ++flush) {
    sampler.OnFlush(10);
    LookUpNewKeys(sampler, 2000, "new");
  }
  const std::vector<SampledLookup> lookups = sampler.Lookups();
  EXPECT_GT(std::count_if(lookups.begin(), lookups.end(),
                          [](const auto& one) { return one.key() == "new"; }),
            1000);
}

TEST(LookupSampler, GrowsWithTheTreeUpToABound) {
  LookupSampler sampler;
  LookUpNewKeys(sampler, 100'000);
  EXPECT_LE(sampler.Lookups().size(), 1024U);
  for (int flush = 0; flush < 20; ++flush) {
    sampler.OnFlush(1'000'000);
    LookUpNewKeys(sampler, 30'000);
  }
  EXPECT_GT(sampler.Lookups().size(), 60'000U);
  EXPECT_LE(sampler.Lookups().size(), 65'536U);
}

}  // namespace
}  // namespace trommel::plugin
