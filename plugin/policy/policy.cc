#include "plugin/policy/policy.h"

#include <rocksdb/convenience.h>

#include <new>
#include <utility>

#include "core/block/block.h"
#include "plugin/budget/listener.h"
#include "plugin/budget/pool.h"
#include "plugin/filter/builder.h"
#include "plugin/filter/reader.h"
#include "plugin/filter/sizer.h"
#include "plugin/info_log.h"
#include "plugin/policy/policy_options.h"
#include "plugin/policy/policy_string.h"

namespace trommel::plugin {
namespace {

// Is itself invalid, so that writing a policy out and reading it back is no way
// around its error.
constexpr char kInvalidPolicy[] = "trommel.invalid-policy";
// What release 1.0.0 left in an OPTIONS file for an invalid policy. The
// database was then running on the defaults.
constexpr std::string_view kRecordedInvalidPolicy = "trommel.invalid";

// Where a policy IsInstanceOf the id of the one that replaces it, RocksDB
// passes its registered options on. These two are registered only for that.
constexpr char kReplacedId[] = "replaced_id";
constexpr char kReplacedInUse[] = "replaced_in_use";

Goal GoalOf(const FullOptions& options) {
  if (options.fit) return {Goal::Kind::kFit, kFitBitsPerKey, options.memory};
  const double bits = options.bits_per_key.value_or(kDefaultBitsPerKey);
  const bool is_average =
      options.allocation == PolicyOptions::Allocation::kLevels &&
      !options.fp_rate && options.level_bits.empty() && bits > 0;
  return is_average ? Goal{Goal::Kind::kAverage, bits} : Goal();
}

// Names that are not ours go to `unused`, unless that is null.
rocksdb::Status ApplyOptions(const rocksdb::ConfigOptions& config,
                             const OptionMap& values, OptionMap* unused,
                             FullOptions* options) {
  rocksdb::Status status;
  for (const auto& [name, value] : values) {
    if (!IsOptionName(name) && unused != nullptr) {
      unused->emplace(name, value);
    } else if (status.ok() &&
               (IsOptionName(name) || !config.ignore_unknown_options)) {
      status = ParseOption(name, value, options);
    }
  }
  return status.ok() ? CheckOptions(*options) : status;
}

// In a change to a policy, each way to give the size replaces the others.
FullOptions BeforeChange(FullOptions options, const OptionMap& values) {
  if (values.count("bits_per_key") + values.count("fp_rate") +
          values.count("memory") !=
      0) {
    options.bits_per_key.reset();
    options.fp_rate.reset();
    options.fit = false;
    options.memory = 0;
  }
  return options;
}

std::string IgnoredChange(const rocksdb::Status& error) {
  return std::string("an invalid change of policy was ignored: ") +
         error.getState();
}

}  // namespace

Policy::Policy() {
  RegisterOptions("TrommelPolicy", this, &RegisteredOptions());
}

Policy::Policy(FullOptions options) : Policy() {
  if (error_.ok()) error_ = CheckOptions(options);
  Adopt(error_.ok() ? std::move(options) : FullOptions());
}

Policy::Policy(std::string_view id) : Policy() {
  is_complete_ = false;
  FullOptions options;
  if (id == kRecordedInvalidPolicy) {
    unlogged_ = "the options record an invalid policy; trommel:10 is used";
  } else if (error_.ok()) {
    error_ = ParseId(id, &options);
  }
  if (error_.ok()) error_ = CheckOptions(options);
  Adopt(error_.ok() ? std::move(options) : FullOptions());
}

const Policy::OptionTypes& Policy::RegisteredOptions() {
  // Never destroyed, as a policy may outlive static objects.
  static const OptionTypes* const types = [] {
    using Flags = rocksdb::OptionTypeFlags;
    auto made = std::make_unique<OptionTypes>();
    const auto add = [&](const std::string& name, Flags flags,
                         const rocksdb::ParseFunc& parse,
                         const rocksdb::SerializeFunc& write) {
      made->try_emplace(name, 0, rocksdb::OptionType::kUnknown,
                        rocksdb::OptionVerificationType::kNormal,
                        flags | Flags::kCompareNever, parse, write, nullptr);
    };
    const auto pass_on = [](const rocksdb::ConfigOptions& /*config*/,
                            const std::string& name, const void* address,
                            std::string* value) {
      const auto& policy = *static_cast<const Policy*>(address);
      if (name == kReplacedId) *value = policy.GetId();
      if (name == kReplacedInUse && policy.in_use_) *value = "true";
      return rocksdb::Status::OK();
    };
    add(kReplacedId, Flags::kNone, nullptr, pass_on);
    add(kReplacedInUse, Flags::kNone, nullptr, pass_on);

    const auto change = [](const rocksdb::ConfigOptions& /*config*/,
                           const std::string& name, const std::string& value,
                           void* address) {
      return static_cast<Policy*>(address)->ChangeInPlace(name, value);
    };
    constexpr bool kCanChange = TROMMEL_HAS_MUTABLE_TABLE_OPTIONS;
    for (const std::string& name : OptionNames()) {
      add(name,
          Flags::kDontSerialize | (kCanChange ? Flags::kMutable : Flags::kNone),
          change, nullptr);
    }
    return made.release();
  }();
  return *types;
}

void Policy::Adopt(FullOptions options) {
  auto budget = std::make_shared<Budget>();
  budget->policy = FormatPolicyString(options);
  budget->goal = GoalOf(options);
  budget->follow_lookups = options.follow_lookups;
  budget->max_filter_bytes = options.max_filter_bytes;
  budget->fixed_bits_per_key = [options](int level) {
    return FixedBitsPerKey(options, level);
  };
  if (options.fit && options.memory != 0) {
    const BudgetLock lock(BudgetMutex());
    Pool::CountOpenFilters(budget);
  }
  current_ = &all_settings_.emplace_back(
      Settings{std::move(options), std::move(budget)});
}

// Under any other name, RocksDB would ignore the filters that files have now.
const char* Policy::CompatibilityName() const {
  return built_in_->CompatibilityName();
}

std::string Policy::GetId() const { return FormatId(settings().options); }

bool Policy::IsInstanceOf(const std::string& id) const {
  return IsClaimedId(id);
}

rocksdb::FilterBitsBuilder* Policy::GetBuilderWithContext(
    const rocksdb::FilterBuildingContext& context) const {
  MarkInUse();
  // SstFileWriter, for one, validates nothing.
  if (!error_.ok()) LogError(context.info_log, error_.getState());
  if (!known_interface_) return nullptr;
  if (reader_ran_out_of_memory_.exchange(false)) {
    LogError(context.info_log,
             "out of memory while opening a filter: reads went without it");
  }
  try {
    if (const std::lock_guard<std::mutex> lock(mutex_);
        context.info_log != nullptr && !unlogged_.empty()) {
      LogError(context.info_log, std::exchange(unlogged_, {}).c_str());
    }
    const Settings& now = settings();
    FilterSizer sizer(now.options, context, rounder_, now.budget);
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
    if (!known_interface_) return built_in_->GetFilterBitsReader(contents);
    const std::shared_ptr<ReaderSource>& source = settings().budget->readers;
    if (block::IsTrommelBlock(bytes)) {
      return new BitsReader(block::Open(bytes), source, bytes);
    }
    std::unique_ptr<rocksdb::FilterBitsReader> built_in(
        built_in_->GetFilterBitsReader(contents));
    if (built_in == nullptr) return nullptr;
    return new BuiltInReader(std::move(built_in), source, bytes);
  } catch (const std::bad_alloc&) {
    reader_ran_out_of_memory_ = true;
    return nullptr;
  }
}

rocksdb::Status Policy::ConfigureOptions(const rocksdb::ConfigOptions& config,
                                         const OptionMap& values,
                                         OptionMap* unused) {
  if (!is_complete_) return Complete(config, values, unused);
  // Builders may be using this object. Where RocksDB can, it takes a refusal as
  // its cue to make a new one.
  FullOptions options = BeforeChange(settings().options, values);
  rocksdb::Status status = ApplyOptions(config, values, unused, &options);
  if (!status.ok()) return status;
  if (FormatId(options) == GetId()) return error_;
  return InvalidArgument(
      "a policy cannot be changed while it is in use; set filter_policy to a "
      "new one");
}

rocksdb::Status Policy::Complete(const rocksdb::ConfigOptions& config,
                                 OptionMap values, OptionMap* unused) {
  is_complete_ = true;
  const auto replaced_id = values.extract(kReplacedId);
  in_use_ = values.erase(kReplacedInUse) != 0;
  FullOptions options = settings().options;
  if (replaced_id && replaced_id.mapped() == GetId()) {
    options = BeforeChange(std::move(options), values);
  }
  rocksdb::Status status = ApplyOptions(config, values, unused, &options);
  if (!error_.ok()) status = error_;
  if (status.ok()) {
    Adopt(std::move(options));
    return status;
  }

  FullOptions replaced;
  const bool keeps_replaced = replaced_id &&
                              ParseId(replaced_id.mapped(), &replaced).ok() &&
                              CheckOptions(replaced).ok();
  Adopt(keeps_replaced ? std::move(replaced) : FullOptions());
  // The options of a running database must stay fit to open it again.
  if (keeps_replaced && in_use_ && known_interface_) {
    error_ = rocksdb::Status::OK();
    unlogged_ = IgnoredChange(status);
  } else {
    error_ = status;
  }
  return status;
}

rocksdb::Status Policy::ChangeInPlace(const std::string& name,
                                      const std::string& value) {
  const OptionMap values = {{name, value}};
  const std::lock_guard<std::mutex> lock(mutex_);
  FullOptions options = BeforeChange(settings().options, values);
  rocksdb::Status status = ApplyOptions({}, values, nullptr, &options);
  if (!status.ok()) {
    unlogged_ = IgnoredChange(status);
  } else if (FormatId(options) != GetId()) {
    Adopt(std::move(options));
  }
  return status;
}

rocksdb::Status Policy::PrepareOptions(
    const rocksdb::ConfigOptions& /*config*/) {
  return error_;
}

rocksdb::Status Policy::ValidateOptions(
    const rocksdb::DBOptions& db_options,
    const rocksdb::ColumnFamilyOptions& /*family_options*/) const {
  MarkInUse();
  if (known_interface_) KeepListenersReadable(db_options);
  return error_;
}

std::string Policy::SerializeOptions(const rocksdb::ConfigOptions& config,
                                     const std::string& prefix) const {
  // An OPTIONS file must load, so it gets the options that are being followed.
  // RocksDB writes that file with `invoke_prepare_options` off.
  if (!error_.ok() && config.invoke_prepare_options) return kInvalidPolicy;
  const FullOptions& options = settings().options;
  const std::string further = FormatFurtherOptions(options, config.delimiter);
  if (further.empty() || config.IsShallow()) return FormatShortForm(options);
  return prefix + "id=" + FormatShortForm(options) + config.delimiter + further;
}

rocksdb::Status ParsePolicy(
    std::string_view text,
    std::shared_ptr<const rocksdb::FilterPolicy>* policy) {
  FullOptions options;
  rocksdb::Status status = ParsePolicyString(text, &options);
  if (!status.ok()) return status;
  auto made = std::make_shared<Policy>(std::move(options));
  status = made->PrepareOptions({});
  if (status.ok()) *policy = std::move(made);
  return status;
}

}  // namespace trommel::plugin
