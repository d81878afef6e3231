// What an expert can write without Trommel: one built-in policy for each level.
#pragma once

#include <rocksdb/filter_policy.h>

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "plugin/rocksdb_version.h"

namespace trommel::bench {

class PolicyByLevel final : public rocksdb::FilterPolicy {
 public:
  // Built-in policies for level 0, 1 and so on. The last also serves deeper
  // levels, and files built outside any level.
  explicit PolicyByLevel(
      std::vector<std::shared_ptr<const FilterPolicy>> levels)
      : levels_(std::move(levels)) {}

  const char* Name() const override { return "PolicyByLevel"; }
  const char* CompatibilityName() const override {
    return levels_[0]->CompatibilityName();
  }

  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override {
    const size_t level = context.level_at_creation;
    return levels_[std::min(level, levels_.size() - 1)]->GetBuilderWithContext(
        context);
  }

  // Any built-in policy reads the filters of all the others.
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& block) const override {
    return levels_[0]->GetFilterBitsReader(block);
  }

 private:
  std::vector<std::shared_ptr<const FilterPolicy>> levels_;
};

}  // namespace trommel::bench
