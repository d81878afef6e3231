// A policy's filters, built and read as RocksDB does, without a database.
#pragma once

#include <rocksdb/table.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plugin/rocksdb_version.h"

namespace trommel::test {

// Empty if the policy wants no filter at this level.
inline std::optional<std::string> BuildPolicyBlock(
    const rocksdb::FilterPolicy& policy, int level,
    const std::vector<std::string>& keys,
    const rocksdb::BlockBasedTableOptions& table_options = {}) {
  rocksdb::FilterBuildingContext context(table_options);
  context.num_levels = 7;
  context.level_at_creation = level;
  context.reason = level == 0 ? rocksdb::TableFileCreationReason::kFlush
                              : rocksdb::TableFileCreationReason::kCompaction;
  const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
      policy.GetBuilderWithContext(context));
  if (builder == nullptr) return std::nullopt;
  for (const std::string& key : keys) builder->AddKey(key);
  std::unique_ptr<const char[]> owner;
  return builder->Finish(&owner).ToString();
}

}  // namespace trommel::test
