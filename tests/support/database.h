// A real database in a temporary directory.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/table.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "plugin/rocksdb_version.h"
#include "tests/support/temp_dir.h"

namespace trommel::test {

// Throws, and so fails the test, unless `status` is OK.
void Require(const rocksdb::Status& status);

// Registers the plugin first. These throw if `text` is invalid.
std::shared_ptr<const rocksdb::FilterPolicy> PolicyFrom(
    const std::string& text);
rocksdb::Options OptionsFrom(const std::string& text);

// Distinct keys that sort as their numbers do.
std::string NumberedKey(uint64_t number);

// How many times a filter answered "no" while `reads` ran on this thread.
uint64_t CountFilterRejections(const std::function<void()>& reads);

class Database {
 public:
  // Closes it first if it is open, and creates it if it is missing.
  rocksdb::Status TryOpen(rocksdb::Options options);
  void Open(const rocksdb::Options& options) { Require(TryOpen(options)); }

  // Writes one file of the keys numbered 0, 2, 4, ...
  void WriteEvenKeys(int count);
  // How many of the first `count` even, or odd, keys are there.
  int CountEvenKeys(int count) { return CountKeys(0, count); }
  int CountOddKeys(int count) { return CountKeys(1, count); }

  // Rewrites every file.
  void Compact();
  // Over all live files.
  uint64_t FilterBytes();
  std::string InfoLog();

  rocksdb::DB* operator->() { return db_.get(); }
  rocksdb::DB& operator*() { return *db_; }
  const std::string& path() const { return dir_.path(); }

 private:
  int CountKeys(int first, int count);

  TempDir dir_;
  std::unique_ptr<rocksdb::DB> db_;
};

}  // namespace trommel::test
