#include <atomic>
#include <filesystem>
#include <map>
#include <set>
#include <thread>
#include <tuple>

#include "tests/tools/sst/fixtures.h"

namespace trommel::test {
namespace {

using Placements = std::set<std::tuple<std::string, std::string, int>>;

Placements LiveAccordingTo(Database& db) {
  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  Placements placements;
  for (const auto& file : files) {
    placements.emplace(db.path() + file.name, file.column_family_name,
                       file.level);
  }
  return placements;
}

Placements LiveAccordingToInspect(const std::string& path, int exit_code = 0) {
  Placements placements;
  const Json report = Report({"inspect", path, "--probes", "0"}, exit_code);
  for (const Json& file : report["files"]) {
    placements.emplace(file["path"], file["column_family"], file["level"]);
  }
  return placements;
}

void AddFamily(Database& db, const std::string& name,
               const rocksdb::Options& options) {
  rocksdb::ColumnFamilyHandle* handle = nullptr;
  Require(db->CreateColumnFamily(options, name, &handle));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> owner(handle);
  for (int i = 0; i < 50; ++i) {
    Require(db->Put({}, handle, NumberedKey(i), "v"));
  }
  Require(db->Flush({}, handle));
}

TEST(LiveFiles, AreThoseOfTheProcessThatHasTheDatabaseOpen) {
  Database db;
  db.Open(TableOptions(kBloom));
  Require(db->DisableFileDeletions());
  AddRun(db, 4, 0, 1000, 2);
  AddRun(db, 1, 0, 1000, 10);
  AddRun(db, 0, 0, 1000, 50);
  AddFamily(db, "second \"one\" #2", TableOptions(kBloom));
  ASSERT_GT(FilesNamed(db.path(), ".sst").size(), LiveAccordingTo(db).size());
  EXPECT_EQ(LiveAccordingToInspect(db.path()), LiveAccordingTo(db));
  EXPECT_EQ(Report({"doctor", db.path()})["findings"], Json::array());
}

TEST(LiveFiles, AreFoundWithAnUnknownComparatorAndNoOptionsFile) {
  Database db;
  rocksdb::Options options = TableOptions(kBloom, "target_file_size_base=4096");
  options.comparator = CustomComparator();
  db.Open(options);
  AddRun(db, 0, 0, 3000, 1);
  AddRun(db, 0, 0, 3000, 2);
  db.Compact();
  for (int i = 0; i < 9; ++i) {
    Require(db->DeleteRange({}, db->DefaultColumnFamily(),
                            NumberedKey(100 * i + 990 + i),
                            NumberedKey(i + 1)));
  }
  Require(db->Flush({}));
  ASSERT_GT(LiveAccordingTo(db).size(), 4U);
  for (const std::string& path : FilesNamed(db.path(), "OPTIONS-")) {
    std::filesystem::remove(path);
  }
  EXPECT_EQ(LiveAccordingToInspect(db.path(), 2), LiveAccordingTo(db));
  EXPECT_EQ(Report({"verify", db.path()}, 2)["files"].size(),
            LiveAccordingTo(db).size());
}

TEST(LiveFiles, FollowEveryKindOfEdit) {
  Database db;
  db.Open(TableOptions(
      kBloom,
      "atomic_flush=true;write_dbid_to_manifest=true;enable_blob_files=true;"
      "enable_blob_garbage_collection=true"));
  rocksdb::ColumnFamilyHandle* handle = nullptr;
  Require(db->CreateColumnFamily({}, "dropped", &handle));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> owner(handle);
  for (int round = 0; round < 2; ++round) {
    // Bounds so long that their record spans blocks of the MANIFEST.
    Require(db->Put({}, std::string(40000, 'a'), "v"));
    Require(db->Put({}, handle, "key", "v"));
    Require(db->Flush({}, {db->DefaultColumnFamily(), handle}));
  }
  db.Compact();
  // This file moves down unchanged.
  AddRun(db, 0, 0, 100, 2);
  const std::string begin = NumberedKey(0);
  const rocksdb::Slice from = begin;
  Require(db->CompactRange({}, &from, nullptr));
  EXPECT_EQ(LiveAccordingToInspect(db.path()), LiveAccordingTo(db));

  Require(db->DropColumnFamily(handle));
  Placements live = LiveAccordingTo(db);
  for (auto file = live.begin(); file != live.end();) {
    file = std::get<1>(*file) == "dropped" ? live.erase(file) : std::next(file);
  }
  EXPECT_EQ(LiveAccordingToInspect(db.path()), live);
}

TEST(LiveFiles, LeaveOutAnEditThatIsStillBeingWritten) {
  Database db;
  db.Open(TableOptions(kBloom));
  AddRun(db, 0, 0, 100, 2);
  const Placements before = LiveAccordingTo(db);
  const std::string manifest = FilesNamed(db.path(), "MANIFEST-").back();
  const size_t size_before = Contents(manifest).size();
  AddRun(db, 0, 0, 100, 2);
  Overwrite(manifest, Contents(manifest).substr(0, size_before + 10));
  EXPECT_EQ(LiveAccordingToInspect(db.path()), before);
}

TEST(LiveFiles, AreFoundWhenTheManifestTracksLogs) {
  Database db;
  db.Open(TableOptions(kBloom, "track_and_verify_wals_in_manifest=true"));
  rocksdb::ColumnFamilyHandle* handle = nullptr;
  Require(db->CreateColumnFamily({}, "unflushed", &handle));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> owner(handle);
  Require(db->Put({}, handle, "keeps the log", "alive"));
  AddRun(db, 0, 0, 100, 2);
  Require(db->SyncWAL());
  EXPECT_EQ(LiveAccordingToInspect(db.path()), LiveAccordingTo(db));
}

TEST(LiveFiles, WhenUnknownAllFilesAreReadWithAWarning) {
  Database db;
  db.Open(TableOptions(kBloom));
  Require(db->DisableFileDeletions());
  AddRun(db, 2, 0, 100, 2);
  const std::string manifest = FilesNamed(db.path(), "MANIFEST-").back();
  Overwrite(manifest, Contents(manifest).replace(10, 8, "scribble"));

  const ProgramResult result =
      RunTrommel({"inspect", "--json", "--probes", "0", db.path()});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_TRUE(Mentions(result.err, "cannot tell which files are live"));
  const Json report = Json::parse(result.out);
  EXPECT_EQ(report["files"].size(), 2U);
  EXPECT_EQ(report["databases"][0]["live_files_known"], false);
  EXPECT_TRUE(Mentions(RunTrommel({"advise", db.path()}).err, "MANIFEST"));
}

// Every version of this database has each key exactly once, so a mixture of two
// versions would have another number of keys.
TEST(LiveFiles, AreOneConsistentSetWhileCompactionsReplaceThem) {
  constexpr int kKeys = 3000;
  Database db;
  db.Open(TableOptions(std::string(kBloom) + ";block_size=256",
                       "target_file_size_base=2048;max_manifest_file_size=1"));
  db.WriteEvenKeys(kKeys);
  AddRun(db, 0, 0, 2 * kKeys, 2);
  db.Compact();
  std::atomic<bool> done = false;
  std::atomic<int> compactions = 0;
  std::thread compactor([&] {
    for (; !done; ++compactions) db.Compact();
  });
  for (int round = 0; round < 3 || (compactions < 10 && !HasFailure());
       ++round) {
    const Json total =
        Report({"inspect", db.path(), "--probes", "100k"})["total"];
    EXPECT_EQ(total["keys"], kKeys);
    EXPECT_GT(total["file_count"], 3);
    EXPECT_EQ(Report({"verify", db.path()})["coverage"]["complete"], true);
  }
  EXPECT_EQ(Report({"advise", db.path()})["coverage"]["complete"], true);
  done = true;
  compactor.join();
}

TEST(LiveFiles, AreAllReadWhenThereAreMoreThanDescriptors) {
  Database db;
  db.Open(TableOptions(kBloom));
  for (int run = 0; run < 24; ++run) AddRun(db, 0, 0, 10, 2);
  const ProgramResult result =
      RunProgram({"sh", "-c", R"(ulimit -n 20 && exec "$0" doctor "$1")",
                  TrommelPath(), db.path()});
  EXPECT_TRUE(Mentions(result.out + result.err, "Read 24 of 24"));
}

TEST(LiveFiles, NoCommandChangesTheDirectory) {
  Database db;
  db.Open(TableOptions(kBloom));
  db.WriteEvenKeys(100);
  Require(db->Put({}, "only in the log", "v"));
  // A copy, since the open database writes to its own log.
  TempDir copy;
  std::filesystem::copy(db.path(), copy.path());
  Overwrite(copy / "000099.sst.trash", "RocksDB deletes these as it opens");
  const auto snapshot = [&] {
    std::map<std::string, std::pair<std::string, int64_t>> files;
    for (const std::string& path : FilesNamed(copy.path(), "")) {
      files[path] = {
          Contents(path),
          std::filesystem::last_write_time(path).time_since_epoch().count()};
    }
    return files;
  };
  const auto before = snapshot();
  for (const char* command : {"inspect", "verify", "doctor", "advise"}) {
    Report({command, copy.path()});
  }
  Report({"probe", copy.path(), NumberedKey(1)});
  EXPECT_TRUE(snapshot() == before);
}

}  // namespace
}  // namespace trommel::test
