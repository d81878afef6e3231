#include "core/block/bloom/bloom.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/block/block.h"
#include "core/block/bloom/model.h"
#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

namespace bloom = block::bloom;

TEST(Bloom, ModelOfOneProbeIsTheShareOfBitsSet) {
  EXPECT_NEAR(bloom::FpRate(40'000, {100, 1}),
              1 - std::pow(1 - 1.0 / 51'200, 40'000), 1e-6);
}

TEST(Bloom, ChoosesTheProbeCountWithTheLowestRate) {
  constexpr size_t kKeys = 1'000'000;
  for (size_t bytes = kKeys / 8; bytes < 6 * kKeys; bytes += bytes / 30) {
    const bloom::Shape chosen = bloom::ShapeFor(kKeys, bytes);
    for (int probes = 1; probes <= bloom::kMaxProbes; ++probes) {
      EXPECT_LE(bloom::FpRate(kKeys, chosen),
                1.001 * bloom::FpRate(kKeys, {chosen.line_count, probes}))
          << probes << " probes in " << bytes;
    }
  }
}

TEST(Bloom, MeasuresAsModelledAtLowRates) {
  constexpr size_t kKeys = 200'000;
  constexpr size_t kProbes = 4'000'000;
  const Hashes hashes = RandomHashes(kKeys, 1);
  for (const int bits : {16, 24}) {
    const double expected =
        kProbes *
        block::FpRate(bloom::kKind, kKeys, block::BytesFor(kKeys, bits));
    EXPECT_NEAR(
        CountFalsePositives(BuildBlock(bloom::kKind, hashes, bits), kProbes),
        expected, Tolerance(expected))
        << bits;
  }
}

}  // namespace
}  // namespace trommel::test
