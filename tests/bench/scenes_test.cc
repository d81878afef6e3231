// The scenes' calculated figures, against real lookups and against theory.

#include <gtest/gtest.h>
#include <trommel/rocksdb.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <filesystem>
#include <set>
#include <string>

#include "bench/db_bench/options_file.h"
#include "bench/scenes/run_scene.h"
#include "plugin/rocksdb_version.h"
#include "tests/bench/command.h"
#include "tests/support/temp_dir.h"

namespace trommel::bench {
namespace {

// 68 flushes, of which the last 8 are late in a plain scene.
Scene SmallScene(const std::string& words, const std::string& policy) {
  Scene scene = ParseScene(words);
  scene.policies = {policy};
  scene.keys = 20'400;
  scene.flushes = 68;
  scene.lookups_per_flush = 0;
  scene.checkpoints = 8;
  return scene;
}

Outcome OutcomeOf(const Scene& scene) { return RunScene(scene).outcomes.at(0); }

class EveryScene : public testing::TestWithParam<const char*> {};

// A filter of 2 bits per key passes about 40% of its misses, so few lookups
// test both the misses and the rates.
TEST_P(EveryScene, CalculatesTheReadsThatLookupsReallyWaste) {
  Scene scene = SmallScene(GetParam(), "bloomfilter:2");
  scene.lookups_per_flush = 600;
  scene.lookups = 600;
  const Outcome outcome = OutcomeOf(scene);
  ASSERT_EQ(outcome.checkpoints.size(), 8);
  ASSERT_EQ(outcome.counted.lookups, 8 * 600);
  const double expected = outcome.wasted_reads * outcome.counted.lookups;
  EXPECT_GT(expected, 150);
  // Four standard deviations of the count, and of the calculation.
  EXPECT_NEAR(outcome.counted.wasted_reads, expected,
              4 * std::sqrt(expected) + 4 * outcome.error * expected);
  EXPECT_EQ(outcome.wrong.lost_keys, 0);
}

INSTANTIATE_TEST_SUITE_P(Scenes, EveryScene,
                         testing::Values("plain", "cached+hits",
                                         "partitioned+restart+cold",
                                         "universal+found", "cached+window",
                                         "skew+found+shift", "five+lru=1",
                                         "five+databases+unread+restart"));

TEST(Scenes, MeasureAFiltersRateToWithinOnePercent) {
  Scene scene = SmallScene("plain", "trommel.ribbon:10");
  scene.flushes = 1;
  const Outcome outcome = OutcomeOf(scene);
  EXPECT_LT(outcome.error, 0.01);
  // One run has the limit 2^-10, and the ribbon is 1 to 2% above the bound.
  EXPECT_NEAR(outcome.limit, 1.0 / 1024, 1e-6);
  EXPECT_NEAR(outcome.ratio_to_limit(), 1.13, 0.1);
}

TEST(Scenes, OnlyMissingKeysMissInTheOldestRun) {
  const auto oldest_run = [](const char* words) {
    return Sum(OutcomeOf(SmallScene(words, "none")).checkpoints[7].runs.back());
  };
  EXPECT_NEAR(oldest_run("plain").misses, 1, 0.005);
  EXPECT_NEAR(oldest_run("found").misses, 0.1, 0.001);
  EXPECT_EQ(oldest_run("hits").misses, 0);
}

TEST(Scenes, HitsLeavesTheUnfilteredLevelOutOfTheBudget) {
  const Outcome outcome = OutcomeOf(SmallScene("hits", "bloomfilter:10"));
  EXPECT_LT(outcome.checkpoints.back().Total().entries, 20'400 / 4);
  EXPECT_NEAR(outcome.bits_per_key, 10.4, 0.4);
}

// The share of the oldest run's misses in the lower half of the key range.
double LowerHalfMisses(const char* words) {
  const std::vector<FileLoad> files =
      OutcomeOf(SmallScene(words, "none")).checkpoints[7].runs.back();
  double misses = 0;
  uint64_t entries = 0;
  for (const FileLoad& file : files) {
    if (entries < Sum(files).entries / 2) misses += file.misses;
    entries += file.entries;
  }
  return misses;
}

// The hot tenth takes 80%, and each other tenth 2.2%. The half is rounded up
// to a whole file, which is at most a tenth.
TEST(Scenes, SkewHeatsATenthAndShiftMovesIt) {
  EXPECT_NEAR(LowerHalfMisses("skew"), 0.9, 0.015);
  EXPECT_NEAR(LowerHalfMisses("skew+shift"), 0.12, 0.015);
}

TEST(Scenes, ColdFlushesLieAmongATenthOfTheOlderKeys) {
  const std::vector<Flush> plan = PlanLoad(SmallScene("cold", "none"));
  uint32_t lowest = UINT32_MAX;
  uint32_t highest = 0;
  for (size_t flush = 60; flush < 68; ++flush) {
    lowest = std::min(lowest, plan[flush].writes.front().key);
    highest = std::max(highest, plan[flush].writes.back().key);
  }
  EXPECT_NEAR(highest - lowest, 8 * 300 + 60 * 300 / 10.0, 20);
}

TEST(Scenes, AWindowDropsOldFiles) {
  const Outcome outcome = OutcomeOf(SmallScene("window", "none"));
  // 20 flushes, and some more until the next deletion or compaction.
  EXPECT_NEAR(outcome.checkpoints.back().Total().entries, 23 * 300, 3 * 300);
}

TEST(FiveStores, HaveTheirSharesOfKeysAndLookups) {
  for (const char* words : {"five", "five+databases", "five+unread"}) {
    SCOPED_TRACE(words);
    Scene scene = SmallScene(words, "none");
    scene.keys = 10'000;
    scene.flushes = 100;
    scene.checkpoints = 1;
    scene.lookups = 4'000;
    std::set<rocksdb::DB*> databases;
    scene.before_checkpoint = [&](const std::vector<OpenStore>& stores) {
      for (const OpenStore& store : stores) databases.insert(store.db);
    };
    const Checkpoint last = OutcomeOf(scene).checkpoints.at(0);
    EXPECT_EQ(databases.size(), scene.name == "five+databases" ? 5 : 1);
    const std::array<uint64_t, 5> keys = {4000, 3000, 1500, 1400, 100};
    const std::array<double, 5> lookups =
        scene.name == "five+unread"
            ? std::array<double, 5>{1000, 750, 1500, 600, 150}
            : std::array<double, 5>{0, 1000, 2000, 800, 200};
    for (size_t i = 0; i < keys.size(); ++i) {
      EXPECT_EQ(last.Total(i).entries, keys[i]);
      EXPECT_NEAR(last.counted.stores[i].lookups, lookups[i],
                  4 * std::sqrt(lookups[i]));
    }
  }
}

TEST(FiveStores, TakeAPolicyEach) {
  const Outcome outcome = OutcomeOf(SmallScene(
      "five", "none/bloomfilter:8+hits/bloomfilter:8/bloomfilter:16/none"));
  EXPECT_EQ(outcome.stores[0].filter_bytes, 0);
  // The last level holds most keys, and has no filters.
  EXPECT_LT(outcome.stores[1].bits_per_key, 4);
  // The built-in Bloom rounds a filter up to whole cache lines.
  EXPECT_NEAR(outcome.stores[2].bits_per_key, 8.5, 0.5);
  EXPECT_NEAR(outcome.stores[3].bits_per_key, 16.5, 0.5);
}

// One file, whose filter takes 100,000 bytes and passes one miss in 100.
Outcome InOneFile(const std::string& words) {
  Scene scene = SmallScene(words, "bloomfilter:10");
  scene.keys = 80'000;
  scene.flushes = 1;
  scene.lookups = 2'000;
  scene.options =
      "block_based_table_factory={pin_l0_filter_and_index_blocks_in_cache="
      "false}";
  return OutcomeOf(scene);
}

TEST(Caches, ReloadTheShareOfAFilterThatTheyCannotHold) {
  EXPECT_NEAR(InOneFile("one+lru=4").block_reads, 0.01, 0.01);
  // Half the filter's size, of which indexes and data take a little.
  EXPECT_NEAR(InOneFile("one+lru=0.625").block_reads, 0.6, 0.1);
#if TROMMEL_ROCKSDB_AT_LEAST(7, 7)
  EXPECT_NEAR(InOneFile("one+clock=0.625").block_reads, 0.65, 0.15);
#endif
}

TEST(Caches, ReloadAWholeFilterThatIsLargerThanAShard) {
  Scene scene = SmallScene("one+shards=4", "bloomfilter:10");
  scene.keys = 100'000;
  scene.flushes = 20;
  scene.checkpoints = 1;
  // Each lookup meets a file of the last level, at least.
  EXPECT_GT(OutcomeOf(scene).block_reads, 0.95);
  scene.cache.kind = Cache::Kind::kLru;
  EXPECT_LT(OutcomeOf(scene).block_reads, 0.1);
}

TEST(Scenes, RewriteGivesTheNewHotRangeItsBits) {
  const auto wasted_reads = [](const char* words) {
    Scene scene = SmallScene(words, "trommel:6");
    // In a smaller tree, compaction has already reached the hot range.
    scene.keys = 136'000;
    scene.flushes = 272;
    scene.late_share = 0.02;
    scene.lookups_per_flush = 1'000;
    // The rewrite then follows the last flush.
    scene.checkpoints = 1;
    return OutcomeOf(scene).wasted_reads;
  };
  EXPECT_LT(wasted_reads("skew+shift+rewrite"),
            0.9 * wasted_reads("skew+shift"));
}

TEST(Scenes, PlayPoliciesOfOnePoolInTurn) {
  Scene scene = SmallScene("one", "trommel:fit");
  scene.policies = {"trommel:fit", "{id=trommel:fit;kind=ribbon}"};
  scene.flushes = 40;
  scene.jobs = 2;
  std::atomic<int> checkpoints = 0;
  scene.before_checkpoint = [&](const std::vector<OpenStore>&) {
    EXPECT_EQ(nlohmann::json::parse(Report()).at("databases").size(), 1);
    ++checkpoints;
  };
  RunScene(scene);
  EXPECT_EQ(checkpoints, 16);
}

// Plays the scene in `dir`, and returns the path of its first database.
std::filesystem::path KeptDatabaseOf(Scene scene, const test::TempDir& dir) {
  scene.workspace = {dir.path(), /*keep=*/true};
  RunScene(scene);
  return std::filesystem::directory_iterator(dir.path())->path() / "db1";
}

TEST(Scenes, OnlyThoseOfOneAndFiveLetConfigurePartition) {
  for (const char* words : {"cached", "one+cached"}) {
    Scene scene = SmallScene(words, "trommel:fit");
    scene.flushes = 1;
    const test::TempDir dir;
    const std::string options = ReadLatestOptions(KeptDatabaseOf(scene, dir));
    EXPECT_TRUE(test::Holds(options, scene.name == "cached"
                                         ? " partition_filters=false"
                                         : " partition_filters=true"));
  }
}

TEST(Scenes, ReachRocksDbsOptions) {
  for (const bool listener : {true, false}) {
    const test::TempDir dir;
    Scene scene = SmallScene("partitioned+restart", "trommel:10");
    scene.flushes = 9;
    scene.listener = listener;
    const std::filesystem::path database = KeptDatabaseOf(scene, dir);
    const std::string options = ReadLatestOptions(database);
    EXPECT_EQ(HasListener(options), listener);
    EXPECT_TRUE(test::Holds(options, "partition_filters=true"));
    EXPECT_TRUE(test::Holds(options, "cache_index_and_filter_blocks=true"));

    int restarts = 0;
    for (const auto& file : std::filesystem::directory_iterator(database)) {
      restarts += file.path().stem() == "LOG.old";
    }
    EXPECT_EQ(restarts, 1);
  }
}

TEST(SceneCommand, ReportsEachSceneRunAndFile) {
  const std::string arguments =
      "--scene plain --scene skew+found --keys 5000 --flushes 34 "
      "--checkpoints 2 --lookups-per-flush 10 --policy bloomfilter:3 ";
  const nlohmann::json scenes =
      test::JsonOf(test::RunBench(arguments + "--json")).at("scenes");
  ASSERT_EQ(scenes.size(), 2);
  EXPECT_EQ(scenes[1].at("scene"), "skew+found");
  const nlohmann::json& checkpoints = scenes[1]["results"][0].at("checkpoints");
  ASSERT_EQ(checkpoints.size(), 2);
  EXPECT_EQ(checkpoints[0].at("flushes"), 32);
  double entries = 0;
  for (const nlohmann::json& run : checkpoints[1].at("runs")) {
    for (const nlohmann::json& file : run.at("files")) {
      entries += test::Number(file, "entries");
    }
  }
  EXPECT_EQ(entries, 5000);
  EXPECT_TRUE(test::Holds(test::RunBench(arguments + "-v").out,
                          "bloomfilter:3 in skew+found, at the last"));
}

TEST(SceneCommand, NamesEachError) {
  for (const auto& [arguments, message] :
       {std::pair("--scene cached+skwe", "'skwe' is not one of plain, one"),
        {"--scene cached+", "'' is not one of"},
        {"--scene shift", "needs skew"},
        {"--scene one+unread", "need five"},
        {"--scene one+lru=1x", "'lru=1x' needs bytes per key"},
        {"--scene one+lru=1+clock=1", "one cache"},
        {"--scene tree --scene one", "must be the only"},
        {"--scene five --keys 99 --policy none/none", "each of the 5 stores"},
        {"--scene cold+window", "give one"},
        {"--scene plain --shape fifo", "--shape does not go with"},
        {"--headline --policy none", "--policy does not go with"},
        {"--headline --keys-file -", "standard input serves one"}}) {
    test::ExpectFailure(test::RunBench(arguments), 2, message);
  }
}

}  // namespace
}  // namespace trommel::bench
