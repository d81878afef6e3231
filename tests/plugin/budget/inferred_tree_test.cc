#include "plugin/budget/inferred_tree.h"

#include <gtest/gtest.h>

#include <memory>

#include "core/base/hash.h"
#include "tests/support/database.h"

namespace trommel::plugin {
namespace {

class Witnesses : public testing::Test {
 protected:
  // A file of the keys numbered first, first + step, ... below `end`.
  void Build(int level, double bits_per_key, uint64_t first, uint64_t end,
             uint64_t step = 1) {
    block::HashList hashes;
    for (uint64_t key = first; key < end; key += step) {
      hashes.Add(Rehash(key, 0));
    }
    const auto entries = static_cast<double>(hashes.size());
    KeyRange range(test::NumberedKey(first));
    range.Include(test::NumberedKey(end - 1));
    const auto tracker = InferredTree::Track(inferred_, level, level == 0, 10);
    tracker->BeforeFilter(hashes);
    tracker->AfterFilter({entries, entries * bits_per_key}, range);
  }

  Tree& tree() { return InferredTree::Track(inferred_, 0, true, 10)->tree(); }

  double EntriesAt(int level) {
    double entries = 0;
    for (uint64_t number = 0; number < 2 * kBottomLevel; ++number) {
      const std::optional<LiveFile> file = tree().Find(number);
      if (file && file->level == level) entries += file->size.entries;
    }
    return entries;
  }

  std::shared_ptr<InferredTree> inferred_ = std::make_shared<InferredTree>();
};

TEST_F(Witnesses, ForgetTheInputsOfACompaction) {
  Build(kBottomLevel, 9.5, 0, 20'000);
  Build(kBottomLevel, 9.5, 20'000, 40'000);
  Build(5, 13, 40'000, 44'000);
  Build(kBottomLevel, 9.5, 20'000, 44'000);
  EXPECT_EQ(EntriesAt(5), 0);
  EXPECT_EQ(EntriesAt(kBottomLevel), 44'000);
}

TEST_F(Witnesses, ForgetAnInputWhoseKeysWereMostlyDeleted) {
  Build(kBottomLevel, 9.5, 0, 20'000);
  Build(kBottomLevel, 9.5, 0, 20'000, 4);
  EXPECT_EQ(EntriesAt(kBottomLevel), 5000);
}

TEST_F(Witnesses, ForgetABottommostFileWhoseRangeIsRewritten) {
  Build(kBottomLevel, 9.5, 0, 20'000, 2);
  Build(kBottomLevel, 9.5, 20'000, 40'000, 2);
  Build(kBottomLevel, 9.5, 1, 4000, 2);
  EXPECT_EQ(EntriesAt(kBottomLevel), 12'000);
}

TEST_F(Witnesses, BelieveNoMoreOfTheBottomThanTheUpperLevelsBearOut) {
  for (uint64_t first = 0; first < 100'000; first += 1000) {
    Build(0, 17, first, first + 1000);
    Build(kBottomLevel, 9.5, first, first + 1000);
  }
  // The savings of 40 flushes, and the ceiling of 2.5%, are all that a flush
  // can spend, however much it wants.
  NewFile flush;
  flush.is_flush = true;
  flush.entries = 100;
  constexpr double kEntries = 100'000;
  EXPECT_NEAR(tree().Plan({10}, flush, kEntries, {}).bits_per_key,
              10 + (0.5 * 40'000 + 0.25 * 200'000) / kEntries, 1e-6);
}

TEST_F(Witnesses, KeepAnOverspendingFileWhenItsKeysAreWrittenAgain) {
  Build(5, 13, 0, 4000);
  Build(0, 17, 0, 4000);
  Build(4, 15, 0, 4000);
  EXPECT_EQ(EntriesAt(5), 4000);
  EXPECT_EQ(EntriesAt(0), 0);
}

TEST_F(Witnesses, LoseASavingWhenItsKeysAreWrittenAgain) {
  Build(kBottomLevel, 9.5, 0, 4000);
  Build(0, 17, 0, 4000);
  EXPECT_EQ(EntriesAt(kBottomLevel), 0);
}

TEST_F(Witnesses, ForgetAnUpperFileThatVanishedUnseen) {
  Build(5, 13, 1'000'000, 1'004'000);
  for (int round = 0; round < 40; ++round) {
    Build(0, 17, 0, 4000);
    Build(kBottomLevel, 9.5, 0, 4000);
  }
  EXPECT_EQ(EntriesAt(5), 0);
  EXPECT_EQ(EntriesAt(kBottomLevel), 4000);
}

TEST_F(Witnesses, LetNewFilesTakeThePlaceOfThoseFromBeforeARestart) {
  inferred_->SetOlderFiles(kBottomLevel, {50'000, 475'000});
  inferred_->SetOlderFiles(5, {1000, 13'000});
  Build(kBottomLevel, 9.5, 0, 20'000);
  EXPECT_EQ(EntriesAt(kBottomLevel), 50'000);
  EXPECT_EQ(EntriesAt(5), 1000);
  Build(kBottomLevel, 9.5, 20'000, 60'000);
  Build(0, 17, 100'000, 104'000);
  EXPECT_EQ(EntriesAt(kBottomLevel), 60'000);
  EXPECT_EQ(EntriesAt(5), 0);
}

}  // namespace
}  // namespace trommel::plugin
