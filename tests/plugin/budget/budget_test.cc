// The budget as RocksDB drives it, without a database or a listener.
#include <gtest/gtest.h>
#include <rocksdb/env.h>

#include <memory>
#include <string>

#include "core/base/hash.h"
#include "plugin/budget/note.h"
#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

class SilentLogger final : public rocksdb::Logger {
 public:
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
  size_t GetLogFileSize() const override { return bytes; }

  size_t bytes = 0;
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
    log_.bytes += 100;
    context_.level_at_creation = level;
    context_.is_bottommost = level == 6;
    context_.reason = level == 0
                          ? rocksdb::TableFileCreationReason::kFlush
                          : rocksdb::TableFileCreationReason::kCompaction;
    const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
        writer_.policy->GetBuilderWithContext(context_));
    for (int i = 0; i < keys; ++i)
      builder->AddKey(std::to_string(Mix(next_key_++)));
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

TEST_F(BudgetOfOnePolicy, LearnsOfOlderFilesFromTheirNotes) {
  bottom_ = Build(6, 50'000);
  log_.bytes = 0;
  OpenDatabase();
  // A block that is opened again is the same block.
  for (int open = 0; open < 8; ++open) writer_.Read(bottom_);
  EXPECT_NEAR(BitsOfASmallFlush(), 10 + 8, 0.4);
}

TEST_F(BudgetOfOnePolicy, TrustsNoNotesWhileSeveralDatabasesOpen) {
  bottom_ = Build(6, 50'000);
  log_.bytes = 0;
  OpenDatabase();
  writer_.Read(bottom_);
  OpenDatabase();
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, SpendsNoSavingsOfAnotherColumnFamily) {
  bottom_ = Build(6, 50'000);
  const auto reader = writer_.Read(bottom_);
  context_.column_family_name = "other";
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, SpendsNoSavingsOfAnotherDatabase) {
  bottom_ = Build(6, 50'000);
  const auto reader = writer_.Read(bottom_);
  SilentLogger other_log;
  context_.info_log = &other_log;
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, ForgetsItsFilesWhenANewLogHasTheOldAddress) {
  Build(6, 50'000);
  OpenDatabase();
  EXPECT_GT(BitsOfASmallFlush(), 15);
  log_.bytes = 0;
  OpenDatabase();
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, KeepsItsFilesWhenTheLogRolls) {
  Build(6, 50'000);
  log_.bytes = 0;
  EXPECT_GT(BitsOfASmallFlush(), 15);
}

TEST_F(BudgetOfOnePolicy, ForgetsItsFilesWhenItsLogIsGivenToAnotherDatabase) {
  Build(6, 50'000);
  rocksdb::DBOptions options;
  options.info_log = {std::shared_ptr<void>(), &log_};
  Require(writer_.policy->ValidateOptions(options, {}));
  EXPECT_NEAR(BitsOfASmallFlush(), 10, 0.1);
}

TEST_F(BudgetOfOnePolicy, MayBeOutlivedByAReader) {
  bottom_ = Build(6, 1000);
  auto policy = PolicyFrom("trommel:10");
  const std::unique_ptr<rocksdb::FilterBitsReader> reader(
      policy->GetFilterBitsReader(bottom_));
  policy.reset();
  EXPECT_TRUE(reader->MayMatch(std::to_string(Mix(0))));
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
