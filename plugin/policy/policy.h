// The FilterPolicy.
#pragma once

#include <rocksdb/utilities/options_type.h>

#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>

#include "plugin/budget/budget.h"
#include "plugin/filter/size_classes.h"
#include "plugin/policy/policy_options.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

using OptionMap = std::unordered_map<std::string, std::string>;

// RocksDB discards some errors from parsing a policy, and would then run with
// no filter. So a policy is made even from an invalid string, and reports the
// error at each later chance: when it is configured, prepared, and validated by
// DB::Open.
//
// DB::SetOptions discards every such error, and validates nothing. So an
// invalid policy that replaces another of ours keeps that one's options.
class Policy final : public BudgetedPolicy {
 public:
  explicit Policy(FullOptions options);
  // RocksDB follows this with ConfigureOptions, even if there are none.
  explicit Policy(std::string_view id);

  const FullOptions& options() const { return settings().options; }
  std::shared_ptr<Budget> budget() const override { return settings().budget; }

  const char* CompatibilityName() const override;
  std::string GetId() const override;
  bool IsInstanceOf(const std::string& id) const override;

  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override;
  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& contents) const override;

  rocksdb::Status PrepareOptions(const rocksdb::ConfigOptions& config) override;
  rocksdb::Status ValidateOptions(
      const rocksdb::DBOptions& db_options,
      const rocksdb::ColumnFamilyOptions& family_options) const override;

 private:
  using OptionTypes = std::unordered_map<std::string, rocksdb::OptionTypeInfo>;

  // What builders and readers follow. Never changed once it is current.
  struct Settings {
    // Always valid.
    FullOptions options;
    std::shared_ptr<Budget> budget;
  };

  Policy();
  static const OptionTypes& RegisteredOptions();

  rocksdb::Status ConfigureOptions(const rocksdb::ConfigOptions& config,
                                   const OptionMap& values,
                                   OptionMap* unused) override;
  std::string SerializeOptions(const rocksdb::ConfigOptions& config,
                               const std::string& prefix) const override;

  // The first ConfigureOptions, which completes a policy made from an id.
  rocksdb::Status Complete(const rocksdb::ConfigOptions& config,
                           OptionMap values, OptionMap* unused);
  // For "table_factory.filter_policy.NAME", which RocksDB can apply only to the
  // object in use.
  rocksdb::Status ChangeInPlace(const std::string& name,
                                const std::string& value);
  // `options` are valid. Needs `mutex_` once the policy is shared.
  void Adopt(FullOptions options);
  void MarkInUse() const { in_use_.store(true, std::memory_order_relaxed); }
  const Settings& settings() const { return *current_.load(); }

  // These three are constant once the policy is complete.
  rocksdb::Status error_ = CheckLoadedRocksDb();
  const bool known_interface_ = error_.ok();
  bool is_complete_ = true;

  std::atomic<const Settings*> current_{nullptr};
  // Whether a database has used this policy, or one that it replaced.
  mutable std::atomic<bool> in_use_{false};

  mutable std::mutex mutex_;
  // Earlier settings stay, since builders and readers may still follow them.
  std::list<Settings> all_settings_;
  // A change comes with no log at hand, so the next builder writes this.
  mutable std::string unlogged_;

  const std::unique_ptr<const rocksdb::FilterPolicy> built_in_{
      rocksdb::NewBloomFilterPolicy(10)};
  const std::shared_ptr<SizeClassRounder> rounder_ =
      std::make_shared<SizeClassRounder>();
  // Likewise for a reader, which must not allocate to say it.
  mutable std::atomic<bool> reader_ran_out_of_memory_{false};
};

// Makes the policy that a string names, in the short or the long form. Unlike
// RocksDB's parser, it refuses every string that is not a valid one of ours.
rocksdb::Status ParsePolicy(
    std::string_view text,
    std::shared_ptr<const rocksdb::FilterPolicy>* policy);

}  // namespace trommel::plugin
