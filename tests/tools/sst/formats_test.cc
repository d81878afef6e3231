// Every layout that this RocksDB can write. CI also runs these with the command
// of a build against an older RocksDB.
#include <rocksdb/convenience.h>

#include <algorithm>

#include "tests/tools/sst/fixtures.h"
#include "tools/sst/read/block_file.h"

namespace trommel::test {
namespace {

constexpr int kFormatKeys = 1500;

void ExpectEveryCommandReads(const std::string& path) {
  const Json file =
      Report({"inspect", path, "--probes", "2000"})["files"].at(0);
  EXPECT_EQ(file["keys"], kFormatKeys);
  EXPECT_LT(file["measured_fp_rate"], 0.05);
  const Json verdict = Report({"verify", path})["files"].at(0);
  EXPECT_EQ(verdict["keys_checked"], kFormatKeys);
  const Json keys =
      Report({"probe", path, NumberedKey(0), NumberedKey(2 * kFormatKeys - 2),
              NumberedKey(1000), NumberedKey(1001)})["keys"];
  for (int i = 0; i < 4; ++i) {
    EXPECT_EQ(keys[i]["files"].at(0)["outcome"] == "present", i < 3) << keys[i];
  }
}

void ExpectReadable(const std::string& table, const std::string& others = "") {
  SCOPED_TRACE(table + " " + others);
  TempDir dir;
  WriteTable(dir / "a.sst",
             TableOptions(std::string(kBloom) + ";" + table, others),
             kFormatKeys);
  ExpectEveryCommandReads(dir / "a.sst");
}

std::string FormatVersion(int version) {
  return "format_version=" + std::to_string(version);
}

constexpr int kNewestFormat = TROMMEL_ROCKSDB_AT_LEAST(10, 4)  ? 7
                              : TROMMEL_ROCKSDB_AT_LEAST(8, 6) ? 6
                                                               : 5;

TEST(Formats, EachVersionIsReadWithAndWithoutPartitions) {
  for (int version = 2; version <= kNewestFormat; ++version) {
    ExpectReadable(FormatVersion(version));
    ExpectReadable(FormatVersion(version) + kSmallPartitions);
  }
}

// RocksDB 11.8.1 wrote these two, with every sixth id below 1,800.
TEST(Formats, Versions6And7AreReadByEveryBuild) {
  for (const char* name : {"format-6-lz4-table", "format-7-zstd-table"}) {
    const std::string path = std::string(TROMMEL_TABLE_SEEDS) + name;
    EXPECT_EQ(Report({"verify", path})["files"][0]["keys_checked"], 300);
    const Json keys = Report({"probe", path, "user:00000012"})["keys"];
    EXPECT_EQ(keys[0]["files"].at(0)["outcome"], "present");
  }
}

TEST(Formats, EachChecksumPassesASoundFileAndCatchesDamage) {
  for (const char* type : {"kCRC32c", "kxxHash", "kxxHash64", "kXXH3"}) {
    const std::string table =
        FormatVersion(kNewestFormat) + ";checksum=" + type;
    ExpectReadable(table);
    TempDir dir;
    WriteTable(dir / "a.sst", TableOptions(table), 100);
    Overwrite(dir / "a.sst", Contents(dir / "a.sst").replace(20, 3, "???"));
    EXPECT_TRUE(
        Mentions(RunTrommel({"verify", dir / "a.sst"}).err, "checksum"));
  }
  ExpectReadable(FormatVersion(kNewestFormat) + ";checksum=kNoChecksum");
}

TEST(Formats, EachCompressionIsReadWithAndWithoutADictionary) {
  const auto supported = rocksdb::GetSupportedCompressions();
  for (const auto& [type, name] :
       {std::pair(rocksdb::kSnappyCompression, "kSnappyCompression"),
        std::pair(rocksdb::kZlibCompression, "kZlibCompression"),
        std::pair(rocksdb::kBZip2Compression, "kBZip2Compression"),
        std::pair(rocksdb::kLZ4Compression, "kLZ4Compression"),
        std::pair(rocksdb::kLZ4HCCompression, "kLZ4HCCompression"),
        std::pair(rocksdb::kZSTD, "kZSTD")}) {
    if (std::count(supported.begin(), supported.end(), type) == 0) continue;
    const std::string compression = std::string("compression=") + name;
    ExpectReadable("index_type=kTwoLevelIndexSearch;block_size=1024",
                   compression);
    ExpectReadable("", compression + ";compression_opts={max_dict_bytes=2048}");
    if (!TROMMEL_ROCKSDB_AT_LEAST(10, 0)) {
      ExpectReadable("format_version=1", compression);
    }
  }
}

TEST(Formats, EachLayoutOfIndexAndDataBlocksIsRead) {
  ExpectReadable("index_type=kBinarySearchWithFirstKey;block_size=256");
  ExpectReadable(
      "index_type=kBinarySearchWithFirstKey;block_size=256;"
      "index_block_restart_interval=8");
  ExpectReadable("index_type=kHashSearch", "prefix_extractor=fixed:20");
  ExpectReadable("data_block_index_type=kDataBlockBinaryAndHash");
  ExpectReadable("block_restart_interval=1;enable_index_compression=false");
  ExpectReadable("block_align=true;index_block_restart_interval=4",
                 "compression=kNoCompression");
  if (!TROMMEL_ROCKSDB_AT_LEAST(11, 8)) return;
  ExpectReadable("separate_key_value_in_data_block=true");
  ExpectReadable(
      "separate_key_value_in_data_block=true;block_restart_interval=3;"
      "data_block_index_type=kDataBlockBinaryAndHash" +
      std::string(kSmallPartitions));
  ExpectReadable(
      "block_size=256;index_block_search_type=kAuto;uniform_cv_threshold=1");
  ExpectReadable(
      "block_size=256;index_block_restart_interval=4;"
      "super_block_alignment_size=4096;"
      "super_block_alignment_space_overhead_ratio=4");
}

TEST(Formats, AFileThatIngestionWroteToIsNotCorrupt) {
  Database db;
  db.Open(TableOptions(kBloom));
  TempDir dir;
  WriteTable(dir / "a.sst", TableOptions(kBloom), kFormatKeys);
  // A snapshot makes ingestion give the file a sequence number.
  const rocksdb::Snapshot* const snapshot = db->GetSnapshot();
  rocksdb::IngestExternalFileOptions ingestion;
  ingestion.write_global_seqno = true;
  Require(db->IngestExternalFile({dir / "a.sst"}, ingestion));
  db->ReleaseSnapshot(snapshot);
  ASSERT_NE(Contents(FilesNamed(db.path(), ".sst").at(0)),
            Contents(dir / "a.sst"));
  ExpectEveryCommandReads(db.path());
}

TEST(Formats, UnderAnUnknownCompressionTheFilterStillAnswers) {
  TempDir dir;
  const std::string path = dir / "a.sst";
  WriteTable(path,
             TableOptions(std::string(kBloom) + ";checksum=kNoChecksum",
                          "compression=kNoCompression"),
             10);
  const uint64_t data_bytes =
      tools::sst::BlockFile(tools::sst::OpenForReading(path))
          .properties()
          .Number("data.size")
          .value_or(0);
  Overwrite(path, Contents(path).replace(data_bytes - 5, 1, "\x90"));

  EXPECT_EQ(Report({"inspect", path})["files"][0]["kind"], "builtin.bloom");
  EXPECT_TRUE(Mentions(Report({"verify", path})["files"][0]["unchecked"][0],
                       "keys: its keys are compressed with type 0x90"));
  const Json answer =
      Report({"probe", path, NumberedKey(2)}, 2)["keys"][0]["files"].at(0);
  EXPECT_EQ(answer["may_contain"], true);
  EXPECT_EQ(answer["outcome"], "unknown");
}

}  // namespace
}  // namespace trommel::test
