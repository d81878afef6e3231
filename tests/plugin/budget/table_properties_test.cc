#include "plugin/budget/table_properties.h"

#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <string>

#include "tests/support/database.h"

namespace trommel::test {
namespace {

class OneFile : public testing::Test {
 protected:
  void Write(const std::string& table_options) {
    db_.Open(
        OptionsFrom("prefix_extractor=fixed:12;"
                    "block_based_table_factory={" +
                    table_options + "}"));
    db_.WriteEvenKeys(3000);
    db_.Compact();
    rocksdb::TablePropertiesCollection files;
    Require(db_->GetPropertiesOfAllTables(&files));
    ASSERT_EQ(files.size(), 1U);
    path_ = files.begin()->first;
    properties_ = *files.begin()->second;
  }

  std::optional<plugin::FilterSize> Read() {
    uint64_t bytes = 0;
    Require(db_->GetEnv()->GetFileSize(path_, &bytes));
    return plugin::ReadFilterSize(*db_->GetFileSystem(), path_, bytes);
  }

  Database db_;
  std::string path_;
  rocksdb::TableProperties properties_;
};

TEST_F(OneFile, HasTheFilterSizeThatRocksDbReports) {
  // The default format_version is 6 or 7 in newer versions.
  for (const char* options :
       {"", "format_version=2;", "format_version=5;",
        "partition_filters=true; index_type=kTwoLevelIndexSearch;"}) {
    Write(std::string(options) + "filter_policy=bloomfilter:10");
    const plugin::FilterSize size = Read().value();
    EXPECT_GT(size.entries, 3000) << options;
    EXPECT_EQ(size.entries, properties_.num_filter_entries) << options;
    EXPECT_EQ(size.bits, 8 * properties_.filter_size) << options;
  }
}

TEST_F(OneFile, HasEntriesAndNoBitsWithoutAFilter) {
  Write("");
  EXPECT_EQ(Read().value().entries, 3000);
  EXPECT_EQ(Read().value().bits, 0);
}

TEST_F(OneFile, IsReadSafelyWhateverByteOfItsTailIsDamaged) {
  Write("filter_policy=bloomfilter:10");
  std::ifstream in(path_, std::ios::binary);
  const std::string whole(std::istreambuf_iterator<char>(in), {});
  const TempDir dir;
  path_ = dir / "damaged.sst";
  int refused = 0;
  for (size_t back = 1; back <= 1200; ++back) {
    std::string tail = whole;
    tail[tail.size() - back] ^= '\xA5';
    std::ofstream(path_, std::ios::binary) << tail;
    refused += Read() ? 0 : 1;
  }
  // At least the magic number, and the way to the properties.
  EXPECT_GT(refused, 8 + 18);
  EXPECT_FALSE(
      plugin::ReadFilterSize(*db_->GetFileSystem(), dir / "absent.sst", 1000));
}

}  // namespace
}  // namespace trommel::test
