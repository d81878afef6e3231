#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

TEST(Builder, LosesNoKeyOverPartitionsOfManySizes) {
  for (const std::string& policy : EveryKindAt("12")) {
    FilterWriter writer(policy);
    for (const int keys : {1, 2, 3, 50, 1023, 1024, 1025, 5000, 1}) {
      EXPECT_EQ(writer.CountMatches(writer.Build(keys), 0, keys), keys)
          << policy;
    }
  }
}

TEST(Builder, CountsNoEntriesExactlyWhenItHasNone) {
  FilterWriter writer("trommel");
  EXPECT_EQ(writer.builder().EstimateEntriesAdded(), 0u);
  writer.builder().AddKey("");
  EXPECT_EQ(writer.builder().EstimateEntriesAdded(), 1u);
  const std::string filter = writer.Finish();
  EXPECT_TRUE(writer.Read(filter)->MayMatch(""));
  EXPECT_EQ(writer.builder().EstimateEntriesAdded(), 0u);
  EXPECT_EQ(writer.CountMatches(writer.Finish(), 0, 100), 0);
}

TEST(Builder, CollapsesRepeatsOfKeysAndOfPrefixes) {
  FilterWriter writer("trommel.bloom:30");
  plugin::Builder& builder = writer.builder();
  builder.AddKey("a");
  builder.AddKey("a");
  builder.AddKeyAndAlt("a1", "a");
  builder.AddKeyAndAlt("a1", "a");
  builder.AddKeyAndAlt("a2", "a");
  builder.AddKeyAndAlt("b", "b");
  builder.AddKeyAndAlt("b1", "b");
  builder.AddKeyAndAlt("c1", "c");
  builder.AddKeyAndAlt("c", "c");
  const std::vector<std::string> distinct = {"a",  "a1", "a2", "b",
                                             "b1", "c",  "c1"};
  EXPECT_EQ(builder.EstimateEntriesAdded(), distinct.size());
  const std::string filter = writer.Finish();
  for (const std::string& key : distinct) {
    EXPECT_TRUE(writer.Read(filter)->MayMatch(key)) << key;
  }
}

// The calls that RocksDB makes, from 9.6, when it cuts a partition.
TEST(Builder, ForgetsTheLastKeyAndPrefixBetweenPartitions) {
  for (const std::string& policy : EveryKindAt("30")) {
    for (const std::string next : {"a", "b"}) {
      FilterWriter writer(policy);
      plugin::Builder& builder = writer.builder();
      builder.AddKeyAndAlt("a1", "a");
      builder.AddKeyAndAlt(next, next);
      const std::string first = writer.Finish();
      builder.AddKey("a");
      builder.AddKeyAndAlt(next + "2", next);
      const std::string second = writer.Finish();

      for (const std::string& key : {std::string("a"), next}) {
        EXPECT_TRUE(writer.Read(first)->MayMatch(key)) << policy << key;
        EXPECT_TRUE(writer.Read(second)->MayMatch(key)) << policy << key;
      }
      EXPECT_TRUE(writer.Read(second)->MayMatch(next + "2")) << policy;
    }
  }
}

TEST(Builder, PostVerifyRefusesAFilterThatLacksKeys) {
  for (const std::string& policy : EveryKindAt("12")) {
    FilterWriter writer(policy);
    writer.table.detect_filter_construct_corruption = true;
    const std::string smaller = writer.Build(1999);
    EXPECT_TRUE(writer.builder().MaybePostVerify(smaller).ok()) << policy;
    writer.AddKeys(2100);
    writer.Finish();
    EXPECT_TRUE(writer.builder().MaybePostVerify(smaller).IsCorruption());

    std::string bad_trailer = writer.Build(100);
    bad_trailer[bad_trailer.size() - 4] ^= 1;
    EXPECT_TRUE(writer.builder().MaybePostVerify(bad_trailer).IsCorruption());
  }
}

TEST(Builder, VerifiesNothingUnlessAsked) {
  FilterWriter writer("trommel");
  const std::string other = writer.Build(1);
  writer.Build(100);
  EXPECT_TRUE(writer.builder().MaybePostVerify(other).ok());
}

TEST(Reader, AnswersABatchAsItAnswersEachKey) {
  constexpr int kKeys = 301;
  std::vector<std::string> keys(kKeys);
  for (int i = 0; i < kKeys; ++i) keys[i].assign(i, static_cast<char>(i));
  std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
  std::vector<rocksdb::Slice*> pointers(kKeys);
  for (int i = 0; i < kKeys; ++i) pointers[i] = &slices[i];

  for (const std::string& policy : EveryKindAt("12")) {
    FilterWriter writer(policy);
    for (int i = 0; i < kKeys; i += 2) writer.builder().AddKey(keys[i]);
    const std::string filter = writer.Finish();
    const auto reader = writer.Read(filter);
    bool answers[kKeys];
    reader->MayMatch(kKeys, pointers.data(), answers);
    int false_positives = 0;
    for (int i = 0; i < kKeys; ++i) {
      EXPECT_EQ(answers[i], reader->MayMatch(keys[i])) << policy << " " << i;
      EXPECT_TRUE(answers[i] || i % 2 == 1) << policy << " " << i;
      false_positives += answers[i] && i % 2 == 1 ? 1 : 0;
    }
    EXPECT_LT(false_positives, 15) << policy;
  }
}

}  // namespace
}  // namespace trommel::test
