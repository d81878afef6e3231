// Usage: use_plugin NEW_DATABASE
// Succeeds if the database finds its keys and its filters refuse absent ones.
#include <rocksdb/db.h>
#include <rocksdb/statistics.h>
#include <rocksdb/table.h>
#include <rocksdb/version.h>
#include <trommel/rocksdb.h>

#include <memory>
#include <string>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  rocksdb::BlockBasedTableOptions table_options;
  table_options.filter_policy = trommel::NewFilterPolicy(10);
  rocksdb::Options options;
  options.create_if_missing = true;
  options.statistics = rocksdb::CreateDBStatistics();
  options.table_factory.reset(NewBlockBasedTableFactory(table_options));

  std::unique_ptr<rocksdb::DB> db;
#if ROCKSDB_MAJOR >= 11
  if (!rocksdb::DB::Open(options, argv[1], &db).ok()) return 1;
#else
  rocksdb::DB* opened = nullptr;
  if (!rocksdb::DB::Open(options, argv[1], &opened).ok()) return 1;
  db.reset(opened);
#endif

  constexpr int kKeys = 10000;
  for (int i = 0; i < kKeys; ++i) {
    if (!db->Put({}, std::to_string(i), "value").ok()) return 1;
  }
  if (!db->Flush({}).ok()) return 1;
  std::string value;
  for (int i = 0; i < kKeys; ++i) {
    if (!db->Get({}, std::to_string(i), &value).ok()) return 1;
    if (!db->Get({}, std::to_string(i) + "?", &value).IsNotFound()) return 1;
  }
  const auto refused =
      options.statistics->getTickerCount(rocksdb::BLOOM_FILTER_USEFUL);
  return refused > kKeys * 99 / 100 ? 0 : 1;
}
