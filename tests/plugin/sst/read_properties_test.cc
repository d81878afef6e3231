#include "plugin/sst/read_properties.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <string>
#include <tuple>

#include "tests/support/database.h"

namespace trommel::test {
namespace {

// Serves one file from memory, and refuses what direct I/O would.
class MemoryFileSystem : public rocksdb::FileSystemWrapper {
 public:
  MemoryFileSystem() : FileSystemWrapper(rocksdb::FileSystem::Default()) {}
  const char* Name() const override { return "MemoryFileSystem"; }

  rocksdb::IOStatus NewRandomAccessFile(
      const std::string& /*path*/, const rocksdb::FileOptions& options,
      std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
      rocksdb::IODebugContext* /*debug*/) override {
    opened_with = options;
    *file = std::make_unique<File>(*this);
    return rocksdb::IOStatus::OK();
  }

  std::string contents;
  rocksdb::FileOptions opened_with;
  int reads = 0;

 private:
  class File : public rocksdb::FSRandomAccessFile {
   public:
    explicit File(MemoryFileSystem& owner) : owner_(owner) {}

    bool use_direct_io() const override {
      return owner_.opened_with.use_direct_reads;
    }
    rocksdb::IOStatus Read(uint64_t offset, size_t bytes,
                           const rocksdb::IOOptions& /*options*/,
                           rocksdb::Slice* result, char* scratch,
                           rocksdb::IODebugContext* /*debug*/) const override {
      ++owner_.reads;
      const uint64_t all =
          offset | bytes | reinterpret_cast<uintptr_t>(scratch);
      if (use_direct_io() && all % GetRequiredBufferAlignment() != 0) {
        return rocksdb::IOStatus::InvalidArgument("unaligned");
      }
      offset = std::min<uint64_t>(offset, owner_.contents.size());
      *result = {scratch, owner_.contents.copy(scratch, bytes, offset)};
      return rocksdb::IOStatus::OK();
    }

   private:
    MemoryFileSystem& owner_;
  };
};

auto Fields(const rocksdb::TableProperties& table) {
  return std::make_tuple(table.num_entries, table.num_filter_entries,
                         table.filter_size, table.index_size, table.data_size,
                         table.filter_policy_name);
}

class ReadProperties : public testing::Test {
 protected:
  void Write(const std::string& table_options,
             const std::string& family = "family") {
    const rocksdb::Options options =
        OptionsFrom("prefix_extractor=fixed:12;block_based_table_factory={" +
                    table_options + "}");
    Database db;
    db.Open(options);
    rocksdb::ColumnFamilyHandle* created = nullptr;
    Require(db->CreateColumnFamily(options, family, &created));
    const std::unique_ptr<rocksdb::ColumnFamilyHandle> handle(created);
    for (int i = 0; i < 3000; ++i) {
      Require(db->Put({}, created, NumberedKey(i), "value"));
    }
    Require(db->Flush({}, created));
    rocksdb::TablePropertiesCollection tables;
    Require(db->GetPropertiesOfAllTables(created, &tables));
    expected_ = *tables.begin()->second;
    std::ifstream in(tables.begin()->first, std::ios::binary);
    files_.contents.assign(std::istreambuf_iterator<char>(in), {});
    files_.reads = 0;
  }

  std::optional<rocksdb::TableProperties> Read(
      const rocksdb::FileOptions& options = {}) {
    return plugin::ReadTableProperties(files_, "", files_.contents.size(),
                                       options);
  }

  MemoryFileSystem files_;
  rocksdb::TableProperties expected_;
};

TEST_F(ReadProperties, GivesWhatRocksDbReportsInOneRead) {
  // The default format_version is 6 or 7 in newer versions.
  for (const std::string options :
       {"", "format_version=2;checksum=kCRC32c;", "checksum=kNoChecksum;",
        "format_version=5;checksum=kxxHash64;",
        "partition_filters=true;index_type=kTwoLevelIndexSearch;"}) {
    Write(options + "filter_policy=bloomfilter:10");
    EXPECT_EQ(Fields(Read().value()), Fields(expected_)) << options;
    EXPECT_EQ(files_.reads, 1) << options;
  }
  Write("");
  EXPECT_EQ(Fields(Read().value()), Fields(expected_));
}

TEST_F(ReadProperties, ReadsLargePropertiesDirectlyAtTheFilesTemperature) {
  Write("filter_policy=bloomfilter:10", std::string(20000, 'f'));
  rocksdb::FileOptions options;
  options.use_direct_reads = true;
  options.temperature = rocksdb::Temperature::kCold;
  EXPECT_EQ(Fields(Read(options).value()), Fields(expected_));
  EXPECT_EQ(files_.reads, 2);
  EXPECT_TRUE(files_.opened_with.use_direct_reads);
  EXPECT_EQ(files_.opened_with.temperature, rocksdb::Temperature::kCold);
}

TEST_F(ReadProperties, NeverGivesWrongValuesForADamagedFile) {
  Write("filter_policy=bloomfilter:10");
  int refused = 0;
  for (size_t back = 1; back <= 2000; ++back) {
    char& byte = files_.contents[files_.contents.size() - back];
    byte ^= '\xA5';
    const std::optional<rocksdb::TableProperties> read = Read();
    refused += read ? 0 : 1;
    ASSERT_EQ(Fields(read.value_or(expected_)), Fields(expected_)) << back;
    byte ^= '\xA5';
  }
  // The properties alone take more bytes than this.
  EXPECT_GT(refused, 700);
}

TEST_F(ReadProperties, GivesNothingForAMissingEmptyOrCutFile) {
  EXPECT_FALSE(Read());
  Write("");
  EXPECT_FALSE(
      plugin::ReadTableProperties(files_, "", files_.contents.size() + 1, {}));
  files_.contents.pop_back();
  EXPECT_FALSE(Read());
  const TempDir dir;
  EXPECT_FALSE(plugin::ReadTableProperties(*rocksdb::FileSystem::Default(),
                                           dir / "absent.sst", 1000, {}));
}

}  // namespace
}  // namespace trommel::test
