// An application's side of the plugin: its options, its files and the report.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "tests/support/database.h"

namespace trommel::test {

// The built-in policy that every scene is compared with.
inline constexpr char kHostBloom[] = "bloomfilter:10";

// `text` is an option string. Compactions are off unless it turns them on.
// Any other policy than kHostBloom is set by Configure.
rocksdb::Options HostOptions(rocksdb::Env* env, const std::string& policy,
                             const std::string& text = "");

std::unique_ptr<rocksdb::Env> NewMemoryEnv();

// The keys numbered first, first + step, ...
struct KeyRun {
  uint64_t first;
  uint64_t count;
  uint64_t step = 2;
};

// A null family is the default one.
void PutKeys(rocksdb::DB& db, const KeyRun& keys,
             rocksdb::ColumnFamilyHandle* family = nullptr);
// Writes them as one file, and waits for the listeners to hear of it.
void FlushKeys(rocksdb::DB& db, const KeyRun& keys,
               rocksdb::ColumnFamilyHandle* family = nullptr);
uint64_t FoundKeys(rocksdb::DB& db, const KeyRun& keys,
                   rocksdb::ColumnFamilyHandle* family = nullptr);

// Waits for the jobs that are running, and so for their events.
void AwaitEvents(rocksdb::DB& db);

// Calls RewriteFilters until it writes nothing. Returns the bytes rewritten.
uint64_t RewriteAllFilters(rocksdb::DB& db);

// That field of each column family in the report.
std::vector<uint64_t> ReportedField(const std::string& field);

size_t CountOccurrences(const std::string& text, const std::string& part);

}  // namespace trommel::test
