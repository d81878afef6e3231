#include "plugin/budget/miss_model.h"

#include <gtest/gtest.h>

#include <vector>

namespace trommel::plugin {
namespace {

// A key that is found in an upper level was first missed in level 0, and is
// never looked for in the bottom.
TEST(MissModel, CountsAFoundKeyAsAMissOnlyAboveItsLevel) {
  KeyRange range("a");
  range.Include("z");
  const LiveFile bottom = {6, {100'000, 1'000'000}, range};
  const LiveFile middle = {5, {10'000, 100'000}, range};
  const LiveFile flushed = {0, {1000, 10'000}, range};
  SampledLookup absent;
  absent.key_bytes[0] = 'm';
  absent.key_size = 1;
  SampledLookup found = absent;
  found.found = true;
  found.place = 5;
  std::vector<SampledLookup> lookups(200, absent);
  lookups.insert(lookups.end(), 800, found);

  const MissModel model({&bottom, &middle, &flushed}, lookups);
  const auto miss_share = [&](size_t file) {
    return model.live().at(file).demand.misses / bottom.size.entries;
  };
  EXPECT_NEAR(miss_share(0), 0.2, 0.01);
  // The model takes half of the found keys to lie below any upper level.
  EXPECT_NEAR(miss_share(1), 0.2 + 0.8 / 2, 0.01);
  EXPECT_NEAR(miss_share(2), 1, 0.01);
}

}  // namespace
}  // namespace trommel::plugin
