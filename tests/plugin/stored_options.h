// The policy in a column family's options, and the options that a database
// stored.
#pragma once

#include <rocksdb/convenience.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/options_util.h>

#include <string>
#include <vector>

#include "tests/support/database.h"

namespace trommel::test {

inline const rocksdb::BlockBasedTableOptions& TableOptionsOf(
    const rocksdb::ColumnFamilyOptions& family) {
  return *family.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
}

inline std::string WrittenPolicy(const rocksdb::ColumnFamilyOptions& family) {
  const auto& policy = TableOptionsOf(family).filter_policy;
  return policy == nullptr ? "none"
                           : policy->ToString(rocksdb::ConfigOptions());
}

struct StoredOptions {
  rocksdb::DBOptions db;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
};

// Throws unless the newest OPTIONS file loads.
inline StoredOptions LatestOptions(const Database& db) {
  StoredOptions stored;
  Require(rocksdb::LoadLatestOptions(rocksdb::ConfigOptions(), db.path(),
                                     &stored.db, &stored.families));
  return stored;
}

}  // namespace trommel::test
