// The delimiter prefix extractor, and the recipes of docs/row-filters.md.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

TEST(DelimiterExtractor, CutsAfterTheFirstDelimiter) {
  const auto extractor = NewDelimiterPrefixExtractor('/');
  EXPECT_EQ(extractor->Transform("row/family/column").ToString(), "row/");
  EXPECT_EQ(extractor->Transform("/column").ToString(), "/");
  EXPECT_TRUE(extractor->InDomain("row/"));
  EXPECT_FALSE(extractor->InDomain("row"));
  EXPECT_FALSE(extractor->InDomain(""));
  EXPECT_TRUE(extractor->SameResultWhenAppended("row/"));
  EXPECT_FALSE(extractor->SameResultWhenAppended("row"));
}

TEST(DelimiterExtractor, EveryByteHasAnIdOfItsOwnThatReadsBack) {
  std::set<std::string> ids;
  for (int byte = 0; byte < 256; ++byte) {
    const auto delimiter = static_cast<char>(byte);
    const std::string id = NewDelimiterPrefixExtractor(delimiter)->AsString();
    ids.insert(id);
    const std::string key = {static_cast<char>(~byte), delimiter, delimiter};
    EXPECT_EQ(OptionsFrom("prefix_extractor=" + id)
                  .prefix_extractor->Transform(key)
                  .size(),
              2u)
        << id;
  }
  EXPECT_EQ(ids.size(), 256u);
}

TEST(DelimiterExtractor, SurvivesTheOptionsFile) {
  Database db;
  db.Open(OptionsFrom("prefix_extractor=trommel.delimiter:#"));
  rocksdb::DBOptions db_options;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  Require(rocksdb::LoadLatestOptions(rocksdb::ConfigOptions(), db.path(),
                                     &db_options, &families));
  EXPECT_EQ(families.at(0).options.prefix_extractor->AsString(),
            "trommel.delimiter:0x23");
}

// A table of the even rows, each with the column "a".
class RowFilter : public testing::Test {
 protected:
  static constexpr int kRows = 1000;
  // 13 bits per key let under 1% through; 3% is six standard deviations more.
  static constexpr uint64_t kMostRows = kRows * 97 / 100;

  static std::string Row(int number) { return std::to_string(number) + "/"; }

  void Open(const std::string& extractor, bool whole_keys) {
    db_.Open(OptionsFrom(
        "prefix_extractor=" + extractor +
        ";block_based_table_factory={filter_policy=trommel.bloom:13;" +
        "whole_key_filtering=" + (whole_keys ? "true}" : "false}")));
  }

  void Load(const std::string& extractor, bool whole_keys) {
    Open(extractor, whole_keys);
    for (int i = 0; i < kRows; ++i) Require(db_->Put({}, Row(2 * i) + "a", ""));
    Require(db_->Flush({}));
  }

  // Each of these checks its answers, and counts the filters' rejections.
  uint64_t Gets(int first_row, const std::string& column) {
    return CountFilterRejections([&] {
      std::string value;
      for (int i = 0; i < kRows; ++i) {
        ASSERT_EQ(db_->Get({}, Row(first_row + 2 * i) + column, &value).ok(),
                  first_row == 0 && column == "a");
      }
    });
  }

  uint64_t Seeks(int first_row) {
    rocksdb::ReadOptions read;
    read.prefix_same_as_start = true;
    const std::unique_ptr<rocksdb::Iterator> it(db_->NewIterator(read));
    return CountFilterRejections([&] {
      for (int i = 0; i < kRows; ++i) {
        const std::string row = Row(first_row + 2 * i);
        it->Seek(row);
        ASSERT_EQ(it->Valid() && it->key().starts_with(row), first_row == 0);
      }
    });
  }

  Database db_;
};

TEST_F(RowFilter, RowStopsMissingRowsButNotMissingColumns) {
  Load("trommel.delimiter:/", false);
  EXPECT_EQ(Gets(0, "a") + Seeks(0), 0u);
  EXPECT_GT(Gets(1, "a"), kMostRows);
  EXPECT_GT(Seeks(1), kMostRows);
  EXPECT_EQ(Gets(0, "b"), 0u);
}

TEST_F(RowFilter, RowAndColumnStopsMissingColumnsButNotSeeks) {
  Load("nullptr", true);
  EXPECT_EQ(Gets(0, "a") + Seeks(1), 0u);
  EXPECT_GT(Gets(0, "b"), kMostRows);
}

TEST_F(RowFilter, BothTogetherStopBoth) {
  Load("trommel.delimiter:/", true);
  EXPECT_EQ(Gets(0, "a") + Seeks(0), 0u);
  EXPECT_GT(Gets(0, "b"), kMostRows);
  EXPECT_GT(Seeks(1), kMostRows);
}

TEST_F(RowFilter, FixedLengthPrefixStopsOnlyMissingPrefixes) {
  Load("fixed:3", false);
  EXPECT_EQ(Gets(0, "a"), 0u);
  // Of the odd rows, the 500 below 1,000 differ from all others in 3 bytes,
  // except the 50 from 101 to 199, which are prefixes of the rows above 1,000.
  EXPECT_NEAR(Gets(1, "a"), 450, 15);
}

TEST_F(RowFilter, ChangingTheDelimiterLosesNoKey) {
  Load("trommel.delimiter:/", false);
  Open("trommel.delimiter:a", false);
  EXPECT_EQ(Gets(0, "a"), 0u);
}

}  // namespace
}  // namespace trommel::test
