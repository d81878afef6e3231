// Usage: snippet NEW_DATABASE
// Holds the README's C++, and writes a database for the README's commands.
#include <rocksdb/db.h>
#include <rocksdb/table.h>
#include <trommel/rocksdb.h>

#include <memory>
#include <string>

int main(int argc, char** argv) {
  rocksdb::Options options;
  options.create_if_missing = true;
  {
    // README SNIPPET
  }
  const auto* table =
      options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  if (argc != 2 || table->filter_policy == nullptr) return 1;

  rocksdb::DB* opened = nullptr;
  if (!rocksdb::DB::Open(options, argv[1], &opened).ok()) return 1;
  const std::unique_ptr<rocksdb::DB> db(opened);
  for (int i = 0; i < 20000; ++i) {
    if (!db->Put({}, std::to_string(i), "value").ok()) return 1;
  }
  return db->Flush({}).ok() ? 0 : 1;
}
