// The closed forms, against known figures.

#include "trommel/sizing.h"

#include <cmath>

#include "tests/core/library/keys.h"

namespace trommel {
namespace {

TEST(Sizing, OptimalBloomBitsAndHashesMatchTheTextbook) {
  EXPECT_EQ(OptimalBloomShape(1000, 0.001).slots, 14378U);
  EXPECT_EQ(OptimalBloomShape(1000, 0.001).hashes, 10U);
  EXPECT_EQ(OptimalBloomShape(10000, 0.0001).slots, 191702U);
  EXPECT_EQ(OptimalBloomShape(10000, 0.0001).hashes, 13U);
  EXPECT_EQ(OptimalBloomShape(500, 0.001, 0.5).slots, 14378U);
}

TEST(Sizing, TheOptimalShapeMeetsEveryRateFromLooseToStrict) {
  for (double rate = 0.999; rate > 1e-30; rate *= 0.9) {
    EXPECT_LE(BloomFpRate(OptimalBloomShape(100000, rate), 100000), rate * 1.01)
        << rate;
  }
}

TEST(Sizing, TheShapeForGivenHashesIsTheSmallestThatMeetsTheRate) {
  const BloomShape shape = BloomShapeForHashes(1000000, 0.01, 3);
  EXPECT_NEAR(shape.slots, 12.36e6, 0.005e6);
  EXPECT_LE(BloomFpRate(shape, 1000000), 0.01);
  EXPECT_GT(BloomFpRate({shape.slots - 1, 3}, 1000000), 0.01);
  EXPECT_ERROR(BloomShapeForHashes(10, 0.01, 0), "hashes must be from 1 to 64");
}

TEST(Sizing, RatesMatchTheirFormulas) {
  EXPECT_NEAR(BloomFpRate({8000, 6}, 1000), 0.0216, 0.00005);
  EXPECT_NEAR(BloomFpRate({10000, 7}, 1000), 0.0082, 0.00005);
  EXPECT_NEAR(CuckooFpRate(8, 0.5), 1 - std::pow(255.0 / 256, 4), 1e-12);
  EXPECT_NEAR(FingerprintFpRate(10, 100), 1 - std::pow(1023.0 / 1024, 100),
              1e-12);
}

}  // namespace
}  // namespace trommel
