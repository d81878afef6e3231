#include "plugin/budget/witness_census.h"

#include <gtest/gtest.h>

#include "core/base/hash.h"
#include "tests/support/database.h"

namespace trommel::plugin {
namespace {

constexpr Place kFlushed = LevelZeroPlace(4000);

class Witnesses : public testing::Test {
 protected:
  // A file of the keys numbered first, first + step, ... below `end`.
  void Build(Place place, double bits_per_key, uint64_t first, uint64_t end,
             uint64_t step = 1) {
    block::HashList hashes;
    for (uint64_t key = first; key < end; key += step)
      hashes.Add(Rehash(key, 0));
    const auto entries = static_cast<double>(hashes.size());
    BuiltFile file = {place,
                      IsLevelZero(place),
                      {1, entries, entries * bits_per_key},
                      {},
                      {}};
    SampleHashes(hashes, file.sample);
    file.AddLandmark(test::NumberedKey(first));
    file.AddLandmark(test::NumberedKey(end - 1));
    census_.Add(std::move(file));
  }

  double EntriesAt(Place place) const { return census_.Count()[place].entries; }

  WitnessCensus census_{10};
};

TEST_F(Witnesses, ForgetTheInputsOfACompaction) {
  Build(kBottom, 9.5, 0, 20'000);
  Build(kBottom, 9.5, 20'000, 40'000);
  Build(5, 13, 40'000, 44'000);
  Build(kBottom, 9.5, 20'000, 44'000);
  EXPECT_EQ(EntriesAt(5), 0);
  EXPECT_NEAR(EntriesAt(kBottom), 44'000, 1);
}

TEST_F(Witnesses, ForgetAnInputWhoseKeysWereMostlyDeleted) {
  Build(kBottom, 9.5, 0, 20'000);
  Build(kBottom, 9.5, 0, 20'000, 4);
  EXPECT_NEAR(EntriesAt(kBottom), 5000, 1);
}

TEST_F(Witnesses, ForgetABottommostFileWhoseRangeIsRewritten) {
  Build(kBottom, 9.5, 0, 20'000, 2);
  Build(kBottom, 9.5, 20'000, 40'000, 2);
  Build(kBottom, 9.5, 1, 4000, 2);
  EXPECT_NEAR(EntriesAt(kBottom), 12'000, 1);
}

TEST_F(Witnesses, BelieveNoMoreOfTheBottomThanTheUpperLevelsBearOut) {
  for (uint64_t first = 0; first < 100'000; first += 1000) {
    Build(kFlushed, 17, first, first + 1000);
    Build(kBottom, 9.5, first, first + 1000);
  }
  EXPECT_NEAR(EntriesAt(kBottom), 40'000, 1);
}

TEST_F(Witnesses, KeepADebtWhenItsKeysAreWrittenAgain) {
  Build(5, 13, 0, 4000);
  Build(kFlushed, 17, 0, 4000);
  Build(4, 15, 0, 4000);
  EXPECT_EQ(EntriesAt(5), 4000);
  EXPECT_EQ(EntriesAt(kFlushed), 0);
}

TEST_F(Witnesses, LoseASavingWhenItsKeysAreWrittenAgain) {
  Build(kBottom, 9.5, 0, 4000);
  Build(kFlushed, 17, 0, 4000);
  EXPECT_EQ(EntriesAt(kBottom), 0);
}

TEST_F(Witnesses, ForgetADebtThatVanishedUnseen) {
  Build(5, 13, 1'000'000, 1'004'000);
  for (int round = 0; round < 40; ++round) {
    Build(kFlushed, 17, 0, 4000);
    Build(kBottom, 9.5, 0, 4000);
  }
  EXPECT_EQ(EntriesAt(5), 0);
  EXPECT_NEAR(EntriesAt(kBottom), 4000, 1);
}

}  // namespace
}  // namespace trommel::plugin
