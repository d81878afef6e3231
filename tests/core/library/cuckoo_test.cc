// The mutable cuckoo filter.

#include <cmath>

#include "tests/core/library/keys.h"
#include "trommel/cuckoo_filter.h"

namespace trommel {
namespace {

TEST(Cuckoo, RateMatchesTheFormulaAtEachLoad) {
  for (const bool semi_sorted : {false, true}) {
    CuckooFilter filter(CuckooFilter::Shape{25000, 10, semi_sorted});
    for (const uint64_t count : {50000, 95000}) {
      InsertAll(filter, NumberKeys(count - filter.size(), filter.size()));
      const double load = count / 100000.0;
      const double rate = 1 - std::pow(1 - 1.0 / 1024, 2 * 4 * load);
      EXPECT_EQ(filter.load(), load);
      EXPECT_NEAR(filter.FpRate(), rate, 0.01 * rate);
      ExpectRate(filter, rate);
    }
    EXPECT_EQ(CountLost(CuckooFilter::Load(filter.Save()), NumberKeys(95000)),
              0U);
  }
}

TEST(Cuckoo, TakesItsWholeCapacityAtEverySmallSize) {
  for (uint64_t count = 1; count <= 800; ++count) {
    CuckooFilter filter(count, 0.2);
    InsertAll(filter, NumberKeys(count, count << 20));
    ASSERT_EQ(filter.size(), count);
  }
}

TEST(Cuckoo, IsAsFullAsTheWorkingLoadAtCapacity) {
  CuckooFilter filter(7000, 0.001, 0.7);
  InsertAll(filter, NumberKeys(7000));
  EXPECT_NEAR(filter.load(), 0.7, 0.001);
}

TEST(Cuckoo, CountsAndErasesCopies) {
  CuckooFilter filter(100, 1e-6);
  for (const char* key : {"a", "b", "a", "a"}) filter.Insert(key);
  EXPECT_TRUE(filter.Erase("a"));
  EXPECT_EQ(filter.Count("a"), 2U);
  EXPECT_TRUE(filter.Erase("b"));
  EXPECT_FALSE(filter.Erase("b"));
  EXPECT_FALSE(filter.MayContain("b"));
  EXPECT_EQ(filter.size(), 2U);
  EXPECT_ERROR(InsertAll(filter, std::vector<Key>(7, "a")), "drop repeats");
}

TEST(Cuckoo, AFullTableRefusesAndLosesNothing) {
  CuckooFilter filter(1000, 0.01);
  EXPECT_ERROR(InsertAll(filter, NumberKeys(2000)), "is full");
  const uint64_t held = filter.size();
  EXPECT_FALSE(filter.TryInsert(NumberKey(held)));
  EXPECT_GE(held, 1000U);
  EXPECT_EQ(CountLost(filter, NumberKeys(held)), 0U);
}

TEST(Cuckoo, RefusesAnImpossibleShape) {
  EXPECT_ERROR(CuckooFilter(CuckooFilter::Shape{0, 8}), "buckets");
  EXPECT_ERROR(CuckooFilter(CuckooFilter::Shape{8, 33}), "from 4 to 32");
  EXPECT_ERROR(CuckooFilter(1000, 1e-12), "over 32 bits");
}

}  // namespace
}  // namespace trommel
