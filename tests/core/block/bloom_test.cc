#include "core/block/bloom/bloom.h"

#include <gtest/gtest.h>

#include <cmath>
#include <utility>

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

// The rates are those measured of RocksDB's built-in Bloom filter.
TEST(Bloom, IsWrongNoMoreOftenThanRocksDbs) {
  constexpr size_t kKeys = 200'000;
  constexpr size_t kProbes = 4'000'000;
  const Hashes hashes = RandomHashes(kKeys, 1);
  const Hashes absent = RandomHashes(kProbes, 2);
  for (const auto& [bits, built_in_rate] :
       {std::pair{10, 0.97e-2}, {16, 0.085e-2}, {24, 0.0053e-2}}) {
    const double rate =
        block::FpRate(bloom::kKind, kKeys, block::BytesFor(kKeys, bits));
    EXPECT_LE(rate, 1.05 * built_in_rate) << bits;
    EXPECT_NEAR(CountPasses(BuildBlock(bloom::kKind, hashes, bits), absent),
                rate * kProbes, Tolerance(rate * kProbes))
        << bits;
  }
}

}  // namespace
}  // namespace trommel::test
