// The FilterPolicy.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "plugin/budget/budget.h"
#include "plugin/filter/size_classes.h"
#include "plugin/rocksdb_version.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {

// RocksDB discards some errors from parsing a policy, and would then run with
// no filter. So a policy is made even from a mistake, and reports it at each
// later chance: when it is configured, prepared, and validated by DB::Open.
class Policy final : public rocksdb::FilterPolicy {
 public:
  explicit Policy(PolicyOptions options);
  // RocksDB follows this with ConfigureOptions, even if there are none.
  explicit Policy(std::string_view short_form);

  const char* Name() const override;
  const char* CompatibilityName() const override;
  std::string GetId() const override;

  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override;
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& contents) const override;

  rocksdb::Status PrepareOptions(const rocksdb::ConfigOptions& config) override;
  rocksdb::Status ValidateOptions(
      const rocksdb::DBOptions& db_options,
      const rocksdb::ColumnFamilyOptions& family_options) const override;
  bool AreEquivalent(const rocksdb::ConfigOptions& config,
                     const rocksdb::Configurable* other,
                     std::string* mismatch) const override;

 private:
  using OptionMap = std::unordered_map<std::string, std::string>;

  rocksdb::Status ConfigureOptions(const rocksdb::ConfigOptions& config,
                                   const OptionMap& values,
                                   OptionMap* unused) override;
  std::string SerializeOptions(const rocksdb::ConfigOptions& config,
                               const std::string& prefix) const override;

  // Takes `options`; or the defaults, if there is or ever was a mistake.
  void Adopt(PolicyOptions options, rocksdb::Status parsing);

  // Always valid.
  PolicyOptions options_;
  // Null unless the size is an average over the levels.
  std::shared_ptr<Budget> budget_;
  rocksdb::Status error_ = CheckLoadedRocksDb();
  const bool known_interface_ = error_.ok();
  const std::unique_ptr<const rocksdb::FilterPolicy> built_in_{
      rocksdb::NewBloomFilterPolicy(10)};
  const std::shared_ptr<SizeClassRounder> rounder_ =
      std::make_shared<SizeClassRounder>();
  // Readers are made with no log at hand, so the next builder reports this.
  mutable std::atomic<bool> reader_ran_out_of_memory_{false};
};

// Makes the policy that a string names, in the short or the long form. Unlike
// RocksDB's parser, it refuses every string that is not a valid one of ours.
rocksdb::Status ParsePolicy(
    std::string_view text,
    std::shared_ptr<const rocksdb::FilterPolicy>* policy);

}  // namespace trommel::plugin
