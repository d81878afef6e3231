// Lookups as readers show them to the sampler.
#include "plugin/budget/sampler.h"

#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <string>

#include "plugin/filter/reader.h"
#include "tests/plugin/budget/test_store.h"
#include "tests/plugin/filter_writer.h"

namespace trommel::plugin {
namespace {

using test::NumberedKey;

// Two files of one column family: an upper one with the first key, and a lower
// one with the first 100,000.
class SampledFamily : public testing::Test {
 protected:
  SampledFamily() {
    test::SampleEveryLookup();
    sample_.Claim(source_);
    sample_.KeepKeys(100, /*tagged_only=*/false);
  }

  void Get(const std::string& key) {
    if (!upper_.MayMatch(key)) lower_.MayMatch(key);
  }

  const std::shared_ptr<ReaderSource> source_ =
      std::make_shared<ReaderSource>();
  LookupSample sample_{1};
  const std::string upper_block_ = test::FilterWriter("trommel:30").Build(1);
  const std::string lower_block_ =
      test::FilterWriter("trommel:20").Build(100'000);
  BitsReader upper_{block::Open(upper_block_), source_, upper_block_};
  BitsReader lower_{block::Open(lower_block_), source_, lower_block_};
};

TEST_F(SampledFamily, KeepsTheLastAnswerOfSingleAndBatchedLookups) {
  const std::string keys[] = {NumberedKey(1), std::string(40, 'x'),
                              NumberedKey(2), "absent"};
  Get(keys[0]);
  Get(keys[1]);
  rocksdb::Slice slices[] = {keys[2], keys[3]};
  rocksdb::Slice* batch[] = {&slices[0], &slices[1]};
  bool answers[2];
  upper_.MayMatch(2, batch, answers);
  lower_.MayMatch(2, batch, answers);

  std::map<std::string, bool> absent;
  for (const SampledLookup& lookup : sample_.Lookups())
    absent[lookup.key] = lookup.absent > 0;
  EXPECT_EQ(absent, (std::map<std::string, bool>{{keys[0], false},
                                                 {keys[1], true},
                                                 {keys[2], false},
                                                 {keys[3], true}}));
  EXPECT_EQ(sample_.counts().lookups, 4);
  EXPECT_NEAR(sample_.counts().misses, 6, 0.1);
}

TEST_F(SampledFamily, CountsARepeatedKeyEachTimeAndKeepsItOnce) {
  for (int i = 0; i < 10; ++i) Get("absent");
  EXPECT_EQ(sample_.counts().lookups, 10);
  // The salt may have changed meanwhile.
  EXPECT_LE(sample_.Lookups().size(), 2U);
}

TEST_F(SampledFamily, BacksOffAndStillCountsRight) {
  for (int i = 0; i < 400'000; ++i) Get(NumberedKey(i));
  EXPECT_GE(sampling_gate.mask, 127U);
  // The standard error is under 3%.
  EXPECT_NEAR(sample_.counts().lookups, 400'000, 48'000);
  EXPECT_NEAR(sample_.counts().absent_lookups, 300'000, 48'000);
  EXPECT_EQ(sample_.Lookups().size(), 100U);
}

TEST_F(SampledFamily, SeesThroughAWeakFilter) {
  const std::string block = test::FilterWriter("trommel:1").Build(100'000);
  BitsReader weak(block::Open(block), source_, block);
  for (int i = 0; i < 4000; ++i) weak.MayMatch(NumberedKey(200'000 + i));
  EXPECT_NEAR(sample_.counts().absent_lookups / sample_.counts().lookups, 1,
              0.12);
}

TEST_F(SampledFamily, KeepsNoLongKeyAndNoKeyThatMayBeAnothers) {
  Get(std::string(257, 'x'));
  sample_.KeepKeys(100, /*tagged_only=*/true);
  Get("untagged");
  EXPECT_EQ(sample_.counts().lookups, 2);
  EXPECT_TRUE(sample_.Lookups().empty());
}

TEST_F(SampledFamily, NeedsATagOnceTwoFamiliesShareThePolicy) {
  LookupSample other(2);
  other.Claim(source_);
  Get("untagged");
  SampledFilter(source_, 2, lower_block_).Record(7, "tagged", false, 0);
  EXPECT_EQ(sample_.counts().lookups, 0);
  EXPECT_EQ(other.counts().lookups, 1);
}

}  // namespace
}  // namespace trommel::plugin
