// The budget in the benchmark's scenes, at a small part of their size. The
// bounds on bits are those of docs/budget.md. Small filters have more overhead,
// so some bounds on reads are wider than the full figures.
#include <gtest/gtest.h>

#include <ostream>
#include <string>

#include "bench/scenes/run_scene.h"

namespace trommel::bench {
namespace {

Outcome PlayWith(Scene scene, const std::string& policy) {
  scene.policies = {policy};
  Outcome outcome = RunScene(scene).outcomes.at(0);
  EXPECT_EQ(outcome.wrong.lost_keys, 0U);
  return outcome;
}

Scene SmallAverage(const char* words) {
  Scene scene = ParseScene(words);
  // A window is cheap, since it rewrites next to nothing.
  scene.keys = scene.window ? 425'000 : 170'000;
  if (!scene.window) scene.flushes = 170;
  scene.lookups_per_flush = 400;
  return scene;
}

struct Expectation {
  const char* name;
  const char* scene;
  bool listener;
  double most_over_limit;
  void (*change)(Scene&) = [](Scene&) {};
};

void PrintTo(const Expectation& expected, std::ostream* out) {
  *out << expected.name;
}

void MakeStatic(Scene& scene) { scene.shape = TreeShape::kStatic; }
void MakeAscending(Scene& scene) { scene.shape = TreeShape::kAscending; }
// A rewrite straight after the shift needs the lookups of a few flushes.
void LookUpMore(Scene& scene) { scene.lookups_per_flush = 1500; }
void Churn(Scene& scene) {
  scene.keys /= 2;
  scene.overwrites = 0.5;
  scene.deletes = 0.25;
  scene.reopens = 4;
  scene.ingest_every = 20;
}

class Average : public testing::TestWithParam<Expectation> {};

TEST_P(Average, KeepsItsBitsAndNearsTheLimit) {
  const Expectation& expected = GetParam();
  Scene scene = SmallAverage(expected.scene);
  scene.listener = expected.listener;
  expected.change(scene);
  const Outcome outcome = PlayWith(scene, "trommel:10");
  EXPECT_LE(outcome.highest_bits_per_key, 10.5);
  EXPECT_LE(outcome.bits_per_key, 10.2);
  EXPECT_GE(outcome.bits_per_key, 9.5);
  EXPECT_LE(outcome.ratio_to_limit(), expected.most_over_limit);
  EXPECT_GE(outcome.ratio_to_limit(), 0.8);
}

INSTANTIATE_TEST_SUITE_P(
    Budget, Average,
    testing::Values(
        Expectation{"SkewFoundRestart", "cached+skew+found+restart", true, 2},
        Expectation{"ShiftAndRewrite", "skew+shift+rewrite", true, 2,
                    LookUpMore},
        Expectation{"Partitioned", "partitioned+restart+cold", true, 1.6},
        Expectation{"Universal", "universal", true, 1.5},
        Expectation{"Hits", "cached+hits", true, 1.7},
        // Older releases write wide files with range deletions here.
        Expectation{"Window", "cached+window", true, 2.2},
        Expectation{"Static", "plain", true, 1.4, MakeStatic},
        Expectation{"Ascending", "plain", true, 1.4, MakeAscending},
        Expectation{"Churn", "plain", true, 1.6, Churn},
        Expectation{"Guessed", "cached+restart", false, 2.5},
        Expectation{"GuessedStatic", "plain", false, 4, MakeStatic},
        Expectation{"GuessedHits", "cached+hits", false, 4},
        Expectation{"GuessedWindow", "cached+window", false, 2.2}),
    testing::PrintToStringParamName());

TEST(SkewedScene, AllocatesBySizeUnlessItFollowsLookups) {
  // By size, skew costs a factor of 3.
  EXPECT_NEAR(
      PlayWith(SmallAverage("skew"), "id=trommel:10;follow_lookups=false")
          .ratio_to_limit(),
      3.4, 0.6);
}

// A tenth of the keys.
Scene SmallFit(const char* words) {
  Scene scene = ParseScene(words);
  scene.keys = 200'000;
  scene.flushes = 100;
  scene.lookups_per_flush = 400;
  scene.lookups = 4000;
  return scene;
}

TEST(FitScene, WastesFiveInAThousandInOneStore) {
  const Outcome outcome = PlayWith(SmallFit("one"), "trommel:fit");
  EXPECT_NEAR(1000 * outcome.wasted_reads, 5, 1.5);
  EXPECT_NEAR(outcome.bits_per_key, 8.3, 0.5);
}

TEST(FitScene, MovesMemoryToTheStoresThatMiss) {
  for (const char* words : {"five", "five+databases"}) {
    const Outcome outcome = PlayWith(SmallFit(words), "trommel:fit");
    EXPECT_NEAR(1000 * outcome.wasted_reads, 4.5, 2) << words;
    EXPECT_NEAR(outcome.bits_per_key, 5.3, 0.7) << words;
    EXPECT_NEAR(outcome.stores.at(0).bits_per_key, 4, 0.2) << words;
  }
}

TEST(FitScene, HoldsACapWhileTheDataGrows) {
  const Outcome outcome = PlayWith(SmallFit("five"), "trommel:80K");
  EXPECT_LE(outcome.highest_filter_bytes, 1.05 * 80 * 1024);
  EXPECT_GE(outcome.filter_bytes, 0.7 * 80 * 1024);
  EXPECT_LE(1000 * outcome.wasted_reads, 20);
}

TEST(FitScene, ReadsLessThanTenBitsDoInASmallCache) {
  const Scene scene = SmallFit("one+lru=1");
  EXPECT_LE(PlayWith(scene, "trommel:fit").block_reads,
            PlayWith(scene, "trommel:10").block_reads / 2);
}

}  // namespace
}  // namespace trommel::bench
