#include "plugin/policy/policy.h"

#include <rocksdb/convenience.h>

#include <new>
#include <utility>

#include "core/block/block.h"
#include "plugin/filter/builder.h"
#include "plugin/filter/reader.h"
#include "plugin/filter/sizer.h"
#include "plugin/info_log.h"
#include "plugin/policy/policy_options.h"
#include "plugin/policy/policy_string.h"

namespace trommel::plugin {
namespace {

// Is itself a mistake, so that writing a policy out never mends it.
constexpr char kIdOfMistake[] = "trommel.invalid";

bool SameOptions(const PolicyOptions& a, const PolicyOptions& b) {
  return FormatShortForm(a) == FormatShortForm(b) &&
         FormatFurtherOptions(a, ";") == FormatFurtherOptions(b, ";");
}

}  // namespace

Policy::Policy(PolicyOptions options) {
  Adopt(std::move(options), rocksdb::Status::OK());
}

Policy::Policy(std::string_view short_form) {
  PolicyOptions options;
  rocksdb::Status parsing = ParseShortForm(short_form, &options);
  Adopt(std::move(options), std::move(parsing));
}

void Policy::Adopt(PolicyOptions options, rocksdb::Status parsing) {
  if (error_.ok()) error_ = std::move(parsing);
  if (error_.ok()) error_ = CheckOptions(options);
  options_ = error_.ok() ? std::move(options) : PolicyOptions();
  const double bits_per_key =
      options_.bits_per_key.value_or(kDefaultBitsPerKey);
  const bool spreads =
      options_.allocation == PolicyOptions::Allocation::kLevels &&
      !options_.fp_rate && options_.level_bits.empty() && bits_per_key > 0;
  budget_ = spreads ? std::make_shared<Budget>(bits_per_key) : nullptr;
}

const char* Policy::Name() const { return kPolicyName.data(); }

// Under any other name, RocksDB would ignore the filters that files have now.
const char* Policy::CompatibilityName() const {
  return built_in_->CompatibilityName();
}

std::string Policy::GetId() const {
  return error_.ok() ? FormatShortForm(options_) : kIdOfMistake;
}

rocksdb::FilterBitsBuilder* Policy::GetBuilderWithContext(
    const rocksdb::FilterBuildingContext& context) const {
  // SstFileWriter, for one, validates nothing.
  if (!error_.ok()) LogError(context.info_log, error_.getState());
  if (!known_interface_) return nullptr;
  if (reader_ran_out_of_memory_.exchange(false)) {
    LogError(context.info_log,
             "out of memory while opening a filter: reads went without it");
  }
  try {
    FilterSizer sizer(options_, context, rounder_, budget_.get());
    if (!sizer.WantsFilter()) return nullptr;
    return new Builder(std::move(sizer), context);
  } catch (const std::bad_alloc&) {
    LogError(context.info_log, "out of memory: a file will have no filter");
    return nullptr;
  }
}

// RocksDB takes a null reader as "maybe" for every key.
rocksdb::FilterBitsReader* Policy::GetFilterBitsReader(
    const rocksdb::Slice& contents) const {
  const std::string_view bytes(contents.data(), contents.size());
  try {
    if (!known_interface_ || !block::IsTrommelBlock(bytes)) {
      return built_in_->GetFilterBitsReader(contents);
    }
    block::Opened opened = block::Open(bytes);
    return new Reader(std::move(opened.reader),
                      budget_ != nullptr
                          ? budget_->CountBlock(opened.note, bytes.size())
                          : nullptr);
  } catch (const std::bad_alloc&) {
    reader_ran_out_of_memory_ = true;
    return nullptr;
  }
}

rocksdb::Status Policy::ConfigureOptions(const rocksdb::ConfigOptions& config,
                                         const OptionMap& values,
                                         OptionMap* unused) {
  PolicyOptions options = options_;
  rocksdb::Status parsing;
  for (const auto& [name, value] : values) {
    if (!IsOptionName(name) && unused != nullptr) {
      unused->emplace(name, value);
    } else if (parsing.ok() &&
               (IsOptionName(name) || !config.ignore_unknown_options)) {
      parsing = plugin::ParseOption(name, value, &options);
    }
  }
  if (!config.mutable_options_only) {
    Adopt(std::move(options), std::move(parsing));
  } else if (!parsing.ok()) {
    return parsing;
  } else if (!SameOptions(options, options_)) {
    return Mistake("a policy cannot be changed while it is in use");
  }
  return error_;
}

rocksdb::Status Policy::PrepareOptions(
    const rocksdb::ConfigOptions& /*config*/) {
  return error_;
}

rocksdb::Status Policy::ValidateOptions(
    const rocksdb::DBOptions& db_options,
    const rocksdb::ColumnFamilyOptions& /*family_options*/) const {
  if (budget_ != nullptr) budget_->SeeOptions(db_options);
  return error_;
}

std::string Policy::SerializeOptions(const rocksdb::ConfigOptions& config,
                                     const std::string& prefix) const {
  const std::string further = FormatFurtherOptions(options_, config.delimiter);
  if (further.empty() || config.IsShallow()) return GetId();
  return prefix + "id=" + GetId() + config.delimiter + further;
}

bool Policy::AreEquivalent(const rocksdb::ConfigOptions& config,
                           const rocksdb::Configurable* other,
                           std::string* mismatch) const {
  // This compares the ids.
  if (!FilterPolicy::AreEquivalent(config, other, mismatch)) return false;
  if (config.sanity_level < rocksdb::ConfigOptions::kSanityLevelExactMatch ||
      ToString(config) == other->ToString(config)) {
    return true;
  }
  *mismatch = "options";
  return false;
}

rocksdb::Status ParsePolicy(
    std::string_view text,
    std::shared_ptr<const rocksdb::FilterPolicy>* policy) {
  PolicyOptions options;
  rocksdb::Status status = ParsePolicyString(text, &options);
  if (!status.ok()) return status;
  auto made = std::make_shared<Policy>(std::move(options));
  status = made->PrepareOptions({});
  if (status.ok()) *policy = std::move(made);
  return status;
}

}  // namespace trommel::plugin
