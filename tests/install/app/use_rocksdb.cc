// Usage: use_rocksdb DIRECTORY
// Writes, backs up, restarts and reads a database for each way of setting the
// policy. Succeeds if no key is lost, and each beats the built-in Bloom filter.
#include <rocksdb/convenience.h>
#include <rocksdb/db.h>
#include <rocksdb/statistics.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/backup_engine.h>
#include <rocksdb/version.h>
#include <trommel/rocksdb.h>

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>

namespace {

constexpr int kKeys = 20000;

void Require(const rocksdb::Status& status) {
  if (status.ok()) return;
  std::fprintf(stderr, "%s\n", status.ToString().c_str());
  std::exit(1);
}

std::unique_ptr<rocksdb::DB> Open(const rocksdb::Options& options,
                                  const std::string& path) {
  std::unique_ptr<rocksdb::DB> db;
#if ROCKSDB_MAJOR >= 11
  Require(rocksdb::DB::Open(options, path, &db));
#else
  rocksdb::DB* opened = nullptr;
  Require(rocksdb::DB::Open(options, path, &opened));
  db.reset(opened);
#endif
  return db;
}

// This crashes if the linker has damaged a static RocksDB.
void BackUp(rocksdb::DB* db) {
  rocksdb::BackupEngineOptions options(db->GetName() + "-backups");
  options.sync = false;
  rocksdb::BackupEngine* opened = nullptr;
  Require(rocksdb::BackupEngine::Open(options, db->GetEnv(), &opened));
  Require(std::unique_ptr<rocksdb::BackupEngine>(opened)->CreateNewBackup(db));
}

// Counts the lookups for absent keys that no filter turned away.
int CountFalsePositives(rocksdb::Options options, const std::string& path) {
  options.create_if_missing = true;
  options.statistics = rocksdb::CreateDBStatistics();
  std::unique_ptr<rocksdb::DB> db = Open(options, path);
  Require(db->Put({}, "last", "value"));
  for (int i = 0; i < kKeys; ++i) {
    Require(db->Put({}, std::to_string(i), "value"));
  }
  Require(db->Flush({}));
  BackUp(db.get());
  db.reset();

  db = Open(options, path);
  std::string value;
  for (int i = 0; i < kKeys; ++i) {
    Require(db->Get({}, std::to_string(i), &value));
    if (!db->Get({}, std::to_string(i) + "?", &value).IsNotFound()) {
      Require(rocksdb::Status::Corruption("an absent key was found"));
    }
  }
  const int count =
      kKeys - options.statistics->getTickerCount(rocksdb::BLOOM_FILTER_USEFUL);
  std::printf("%s: %d false positives\n", path.c_str(), count);
  return count;
}

rocksdb::Options WithPolicy(
    std::shared_ptr<const rocksdb::FilterPolicy> policy) {
  rocksdb::BlockBasedTableOptions table;
  table.filter_policy = std::move(policy);
  rocksdb::Options options;
  options.table_factory.reset(NewBlockBasedTableFactory(table));
  return options;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::string directory = argv[1];
  const int bloom = CountFalsePositives(
      WithPolicy(std::shared_ptr<const rocksdb::FilterPolicy>(
          rocksdb::NewBloomFilterPolicy(10))),
      directory + "/bloom");
  const auto beats_bloom = [&](const rocksdb::Options& options,
                               const char* name) {
    return CountFalsePositives(options, directory + "/" + name) * 4 < bloom;
  };

  // This comes first, because any call into the plugin would register it.
  rocksdb::Options named;
  Require(rocksdb::GetOptionsFromString(
      {},
      "listeners=trommel;block_based_table_factory={filter_policy=trommel:10}",
      &named));
  rocksdb::Options configured;
  Require(trommel::Configure(&configured, "trommel:10"));
  return beats_bloom(named, "named") && beats_bloom(configured, "configured") &&
                 beats_bloom(WithPolicy(trommel::NewFilterPolicy(10)), "policy")
             ? 0
             : 1;
}
