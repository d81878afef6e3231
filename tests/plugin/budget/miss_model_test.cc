// The share of lookups that a file meets, in trees of known shape.
#include "plugin/budget/miss_model.h"

#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "tests/support/database.h"

namespace trommel::plugin {
namespace {

// Ten files of the last level, each with the 1,000 keys of one tenth.
class TenCells : public testing::TestWithParam<bool> {
 protected:
  TenCells() {
    for (int i = 0; i < 10; ++i) Add(6, 1000, 1000 * i, 1000 * i + 999);
  }

  static KeyRange Range(int low, int high) {
    if (GetParam()) std::swap(low, high);
    return {test::NumberedKey(low), test::NumberedKey(high)};
  }

  void Add(int level, double entries, int low, int high) {
    LiveFile& file = files_[files_.size()];
    file.level = level;
    file.sizes.emplace().entries = entries;
    file.range = std::make_shared<KeyRange>(Range(low, high));
  }

  void LookUp(int low, int high, int count, double absent) {
    for (int i = 0; i < count; ++i) {
      lookups_.push_back(
          {test::NumberedKey(low + i * (high - low) / count), absent});
    }
  }

  Exposure Estimate(double entries, bool bottommost, int low, int high) const {
    const KeyRange range = Range(low, high);
    return MissModel(files_, lookups_, order_)
        .Estimate({entries, entries, bottommost, &range}, order_);
  }

  const rocksdb::Comparator* order_ = GetParam()
                                          ? rocksdb::ReverseBytewiseComparator()
                                          : rocksdb::BytewiseComparator();
  MissModel::Files files_;
  std::vector<SampledLookup> lookups_;
};

INSTANTIATE_TEST_SUITE_P(Reversed, TenCells, testing::Bool());

TEST_P(TenCells, AFileMeetsTheShareOfKeysThatItSpans) {
  EXPECT_NEAR(Estimate(100, false, 0, 9999).keys, 10'000, 1);
  EXPECT_NEAR(Estimate(100, false, 2000, 4999).keys, 3000, 1);
  EXPECT_NEAR(Estimate(500, true, 2000, 2499).keys, 500, 1);
}

TEST_P(TenCells, AFileWithNothingBelowItIsBottommostAtAnyLevel) {
  const Exposure flush = Estimate(100, false, 20'000, 20'099);
  EXPECT_TRUE(flush.bottommost);
  EXPECT_EQ(flush.keys, 100);
  Add(0, 100, 20'000, 20'099);
  Add(0, 100, 0, 9999);
  const MissModel model(files_, lookups_, order_);
  EXPECT_TRUE(model.Of(10).bottommost);
  EXPECT_FALSE(model.Of(11).bottommost);
}

TEST_P(TenCells, AHotRangeMeetsMoreAndAColdOneFewer) {
  LookUp(0, 10'000, 2000, 1);
  LookUp(3000, 4000, 8000, 1);
  EXPECT_NEAR(Estimate(1000, true, 3000, 3999).keys, 8200, 100);
  EXPECT_NEAR(Estimate(1000, true, 7000, 7999).keys, 200, 10);
}

TEST_P(TenCells, KnowsWhereLookupsFindTheirKeys) {
  LookUp(0, 5000, 5000, 1);
  LookUp(5000, 10'000, 5000, 0);
  EXPECT_NEAR(Estimate(1000, true, 1000, 1999).absent_heat, 2, 0.05);
  EXPECT_NEAR(Estimate(1000, true, 7000, 7999).absent_heat, 0, 0.05);
}

TEST_P(TenCells, GoesBySizeWithoutAnOrder) {
  order_ = nullptr;
  LookUp(3000, 4000, 8000, 1);
  EXPECT_NEAR(Estimate(100, false, 2000, 4999).keys, 10'000, 1);
  EXPECT_NEAR(Estimate(1000, true, 3000, 3999).keys, 1000, 1);
}

}  // namespace
}  // namespace trommel::plugin
