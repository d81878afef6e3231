// Drives a policy's builder and reader as RocksDB does, without a database.
#pragma once

#include <rocksdb/table.h>

#include <memory>
#include <string>
#include <vector>

#include "core/block/block.h"
#include "plugin/filter/builder.h"
#include "tests/support/database.h"

namespace trommel::test {

// "trommel.KIND:BITS" for every kind.
inline std::vector<std::string> EveryKindAt(const std::string& bits) {
  std::vector<std::string> policies;
  for (const block::Kind* kind : block::Kinds()) {
    policies.push_back("trommel." + std::string(kind->name) + ":" + bits);
  }
  return policies;
}

class FilterWriter {
 public:
  explicit FilterWriter(const std::string& text) : policy(PolicyFrom(text)) {
    table.optimize_filters_for_memory = false;
  }

  // Made on first use, from `table` and `context` as they are then.
  plugin::Builder& builder() {
    if (builder_ == nullptr) {
      builder_.reset(policy->GetBuilderWithContext(context));
    }
    return static_cast<plugin::Builder&>(*builder_);
  }

  void AddKeys(int count) {
    for (int i = 0; i < count; ++i) builder().AddKey(NumberedKey(i));
  }

  std::string Finish() {
    std::unique_ptr<const char[]> owner;
    rocksdb::Status status;
    const rocksdb::Slice filter = builder().Finish(&owner, &status);
    Require(status);
    return filter.ToString();
  }

  std::string Build(int keys) {
    AddKeys(keys);
    return Finish();
  }

  std::unique_ptr<rocksdb::FilterBitsReader> Read(
      const rocksdb::Slice& filter) const {
    return std::unique_ptr<rocksdb::FilterBitsReader>(
        policy->GetFilterBitsReader(filter));
  }

  // Among the keys numbered from `first` on.
  int CountMatches(const rocksdb::Slice& filter, int first, int count) const {
    const auto reader = Read(filter);
    int matches = 0;
    for (int i = first; i < first + count; ++i) {
      matches += reader->MayMatch(NumberedKey(i)) ? 1 : 0;
    }
    return matches;
  }

  const std::shared_ptr<const rocksdb::FilterPolicy> policy;
  rocksdb::BlockBasedTableOptions table;
  rocksdb::FilterBuildingContext context{table};

 private:
  std::unique_ptr<rocksdb::FilterBitsBuilder> builder_;
};

}  // namespace trommel::test
