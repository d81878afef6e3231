#include "tools/sst/analyse/cache_model.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <vector>

namespace trommel::tools::sst {
namespace {

// Three filters, of which a shard holds one, are asked in turn. One is read
// every time if it shares its shard with another, and otherwise never.
TEST(CacheModel, CountsHowOftenLargeEntriesMeetInAShard) {
  std::vector<EntryGroup> groups;
  for (size_t run = 0; run < 3; ++run) {
    groups.push_back({1, 70, 1, 1, false, false, run});
    // A large index that is hardly ever asked for.
    groups.push_back({1, 20, 1, 1e-6, false, false, 3 + run});
  }
  for (const uint64_t shards : {2, 4, 16, 64}) {
    const std::vector<double> rates = MissRates(groups, {shards, 100});
    const double expected = 1 - std::pow(1 - 1.0 / shards, 2);
    EXPECT_NEAR((rates[0] + rates[2] + rates[4]) / 3, expected, 0.25 * expected)
        << shards;
  }
}

// A lookup asks for one file of a run, never for both. With room for one, it
// misses if the last lookup asked for the other.
TEST(CacheModel, AsksForOneEntryOfEachStep) {
  const std::vector<double> rates =
      MissRates({{1, 70, 1, 0.75}, {1, 60, 1, 0.25}}, {1, 100});
  EXPECT_NEAR(rates[0], 0.25, 0.01);
  EXPECT_NEAR(rates[1], 0.75, 0.01);
}

}  // namespace
}  // namespace trommel::tools::sst
