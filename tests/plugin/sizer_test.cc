#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

std::string KindOf(const std::string& filter) {
  const block::Kind* kind = block::Open(filter).kind;
  return kind == nullptr ? "none" : std::string(kind->name);
}

TEST(Sizer, StoresTheKindAndBitsThatWereAskedFor) {
  constexpr int kKeys = 100000;
  for (const block::Kind* kind : block::Kinds()) {
    FilterWriter writer("trommel." + std::string(kind->name) + ":12.6");
    const std::string filter = writer.Build(kKeys);
    EXPECT_EQ(KindOf(filter), kind->name);
    EXPECT_NEAR(8.0 * filter.size() / kKeys, 12.6, 0.126) << kind->name;
  }
}

TEST(Sizer, SemiSortChoosesTheSortedBuckets) {
  FilterWriter writer("{id=trommel.cuckoo:12.6; semi_sort=true}");
  EXPECT_EQ(KindOf(writer.Build(5000)), "cuckoo-semi-sorted");
}

TEST(Sizer, ZeroBitsMeansNoBuilder) {
  for (const char* policy : {"trommel:0", "trommel.bloom:0"}) {
    FilterWriter writer(policy);
    EXPECT_EQ(writer.policy->GetBuilderWithContext(writer.context), nullptr);
  }
}

// At most four standard deviations above the rate, and not wastefully below.
TEST(Sizer, MeetsARateGivenInPlaceOfASize) {
  constexpr int kKeys = 10000;
  constexpr int kProbes = 50000;
  constexpr double kExpected = 0.01 * kProbes;
  std::vector<std::string> kinds = {"auto"};
  for (const block::Kind* kind : block::Kinds()) kinds.emplace_back(kind->name);
  size_t auto_bytes = 0;
  for (const std::string& kind : kinds) {
    FilterWriter writer("{id=trommel; fp_rate=0.01; kind=" + kind + "}");
    const std::string filter = writer.Build(kKeys);
    const int matches = writer.CountMatches(filter, kKeys, kProbes);
    EXPECT_LT(matches, kExpected + 4 * std::sqrt(kExpected)) << kind;
    EXPECT_GT(matches, kExpected / 3) << kind;
    if (kind == "auto") auto_bytes = filter.size();
    EXPECT_LE(auto_bytes, filter.size() * 1.01) << kind;
  }
}

TEST(Sizer, FollowsTheTablesByLevel) {
  struct Case {
    int level;
    double bits;
    const char* kind;
  };
  for (const Case& expected :
       {Case{-1, 8, "bloom"}, Case{0, 20, "bloom"}, Case{1, 16, "cuckoo"},
        Case{2, 13, "cuckoo"}, Case{6, 13, "cuckoo"}}) {
    FilterWriter writer(
        "{id=trommel.bloom:8; level_bits=20:16:13; level_kinds=bloom:cuckoo}");
    writer.context.level_at_creation = expected.level;
    const std::string filter = writer.Build(8000);
    EXPECT_NEAR(filter.size() / 1000.0, expected.bits, 0.1) << expected.level;
    EXPECT_EQ(KindOf(filter), expected.kind) << expected.level;
  }
}

TEST(Sizer, NeverPassesTheCap) {
  for (const std::string& policy : EveryKindAt("16")) {
    FilterWriter writer("{id=" + policy + "; max_filter_bytes=1K}");
    writer.table.optimize_filters_for_memory = true;
    for (const int keys : {100, 500, 513, 700, 900, 1200, 20000}) {
      const std::string filter = writer.Build(keys);
      EXPECT_LE(filter.size(), 1024u) << policy << " " << keys;
      EXPECT_EQ(writer.CountMatches(filter, 0, keys), keys) << policy;
    }
    EXPECT_EQ(writer.builder().ApproximateNumEntries(4096), 512u);
  }
}

TEST(Sizer, EstimatesPartitionsFromTheBits) {
  FilterWriter writer("trommel.bloom:10");
  EXPECT_EQ(writer.builder().ApproximateNumEntries(4000), 3200u);
  EXPECT_EQ(writer.builder().ApproximateNumEntries(0), 0u);
  EXPECT_EQ(writer.builder().CalculateSpace(3200), 4000u);
  EXPECT_NEAR(writer.builder().EstimatedFpRate(3200, 4000), 0.01, 0.003);

  FilterWriter tiny("trommel.bloom:1e-300");
  EXPECT_EQ(tiny.builder().ApproximateNumEntries(4000), 0xFFFFFFFFu);
  EXPECT_EQ(tiny.CountMatches(tiny.Build(100), 0, 100), 100);
}

}  // namespace
}  // namespace trommel::test
