// The budget in the benchmark's scenes, at an eighth of their size. Small
// filters have more overhead, so the bounds are wider than the full figures.
#include <gtest/gtest.h>

#include <ostream>
#include <string>

#include "bench/scenes/run_scene.h"

namespace trommel::bench {
namespace {

struct Expectation {
  const char* name;
  const char* scene;
  bool listener;
  double most_over_limit;
};

void PrintTo(const Expectation& expected, std::ostream* out) {
  *out << expected.name;
}

Outcome PlaySmall(const char* scene, const char* policy, bool listener) {
  Scene settings = ParseScene(scene);
  settings.policies = {policy};
  settings.keys = 212'500;
  // A window is cheap, since it rewrites next to nothing.
  if (!settings.window) settings.flushes = 170;
  settings.lookups_per_flush = 500;
  settings.listener = listener;
  return RunScene(settings).outcomes.at(0);
}

class SmallScene : public testing::TestWithParam<Expectation> {};

TEST_P(SmallScene, KeepsTheBudgetAndNearsTheLimit) {
  const Expectation& expected = GetParam();
  const Outcome outcome =
      PlaySmall(expected.scene, "trommel:10", expected.listener);
  EXPECT_EQ(outcome.wrong.lost_keys, 0U);
  EXPECT_LE(outcome.highest_bits_per_key, 10.3);
  EXPECT_GE(outcome.bits_per_key, 9.6);
  EXPECT_LE(outcome.ratio_to_limit(), expected.most_over_limit);
  EXPECT_GE(outcome.ratio_to_limit(), 0.8);
}

INSTANTIATE_TEST_SUITE_P(
    Budget, SmallScene,
    testing::Values(Expectation{"SkewFoundRestart", "cached+skew+found+restart",
                                true, 2},
                    Expectation{"Hits", "cached+hits", true, 1.5},
                    Expectation{"Window", "cached+window", true, 1.7},
                    Expectation{"InferredHits", "cached+hits", false, 2},
                    Expectation{"InferredWindow", "cached+window", false, 1.7}),
    testing::PrintToStringParamName());

TEST(SkewedScene, AllocatesBySizeUnlessItFollowsLookups) {
  // By size, skew costs a factor of 3.
  EXPECT_NEAR(PlaySmall("skew", "id=trommel:10;follow_lookups=false", true)
                  .ratio_to_limit(),
              3.4, 0.6);
}

}  // namespace
}  // namespace trommel::bench
