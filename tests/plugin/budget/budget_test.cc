// The budget as RocksDB drives it, without a database.
#include <gtest/gtest.h>
#include <rocksdb/env.h>

#include <memory>
#include <string>

#include "plugin/budget/note.h"
#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

class SilentLogger final : public rocksdb::Logger {
 public:
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

class BudgetOfOnePolicy : public testing::Test {
 protected:
  BudgetOfOnePolicy() {
    OpenDatabase();
    context_.compaction_style = rocksdb::kCompactionStyleLevel;
    context_.column_family_name = "default";
    context_.info_log = &log_;
  }

  void OpenDatabase() { Require(writer_.policy->ValidateOptions({}, {})); }

  std::string Build(int level, int keys) {
    context_.level_at_creation = level;
    context_.is_bottommost = level == 6;
    context_.reason = level == 0
                          ? rocksdb::TableFileCreationReason::kFlush
                          : rocksdb::TableFileCreationReason::kCompaction;
    const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
        writer_.policy->GetBuilderWithContext(context_));
    for (int i = 0; i < keys; ++i) builder->AddKey(NumberedKey(next_key_++));
    std::unique_ptr<const char[]> owner;
    return builder->Finish(&owner).ToString();
  }

  double BitsOfASmallFlush() { return 8.0 * Build(0, 200).size() / 200; }

  SilentLogger log_;
  FilterWriter writer_{"trommel:10"};
  rocksdb::FilterBuildingContext& context_ = writer_.context;
  uint64_t next_key_ = 0;
  std::string bottom_;
};

TEST_F(BudgetOfOnePolicy, CountsAFileForAsLongAsItsReaderLives) {
  bottom_ = Build(6, 50'000);
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
  auto reader = writer_.Read(bottom_);
  EXPECT_GT(BitsOfASmallFlush(), 15);
  reader.reset();
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, LendsNothingToAnotherColumnFamily) {
  bottom_ = Build(6, 50'000);
  const auto reader = writer_.Read(bottom_);
  context_.column_family_name = "other";
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, LendsNothingToAnotherDatabase) {
  bottom_ = Build(6, 50'000);
  const auto reader = writer_.Read(bottom_);
  SilentLogger other_log;
  context_.info_log = &other_log;
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
  OpenDatabase();
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, RemembersCachedFiltersUntilTheDatabaseIsOpenedAgain) {
  writer_.table.cache_index_and_filter_blocks = true;
  Build(6, 50'000);
  EXPECT_GT(BitsOfASmallFlush(), 15);
  OpenDatabase();
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, MayBeOutlivedByAReader) {
  bottom_ = Build(6, 1000);
  auto policy = PolicyFrom("trommel:10");
  const std::unique_ptr<rocksdb::FilterBitsReader> reader(
      policy->GetFilterBitsReader(bottom_));
  policy.reset();
  EXPECT_TRUE(reader->MayMatch(NumberedKey(0)));
}

TEST(BudgetNote, HasTheDocumentedLayout) {
  const std::string bytes("\x01\x04\x03\x02\x01\x05\xAC\x02", 8);
  EXPECT_EQ((plugin::Note{0x01020304, 5, 300}.Serialize()), bytes);
  const auto note = plugin::Note::Parse(bytes);
  ASSERT_TRUE(note);
  EXPECT_EQ(note->Serialize(), bytes);
  EXPECT_FALSE(plugin::Note::Parse(bytes.substr(0, 7)));
  EXPECT_FALSE(plugin::Note::Parse("\x02" + bytes.substr(1)));
}

}  // namespace
}  // namespace trommel::test
