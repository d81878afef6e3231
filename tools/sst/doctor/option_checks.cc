#include <fmt/core.h>
#include <rocksdb/convenience.h>

#include <memory>

#include "plugin/policy/policy.h"
#include "tools/sst/analyse/wording.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

using PolicyType = FamilyOptions::Policy;

// Empty if RocksDB can create the policy.
std::string WhyPolicyIsInvalid(const Examination& exam,
                               const FamilyOptions& options) {
  std::shared_ptr<const rocksdb::FilterPolicy> policy;
  if (options.policy() == PolicyType::kTrommel) {
    if (!options.CanLoadTrommel()) return AdviceForOldRelease(options);
    const rocksdb::Status status =
        plugin::ParsePolicy(options.policy_text, &policy);
    return status.ok() ? "" : status.ToString();
  }
  if (options.policy() == PolicyType::kNone || options.policy_is_recorded ||
      exam.Select([&](const FileReport& file) {
        return options.policy() == PolicyType::kOther &&
               file.facts.policy_name == options.policy_id;
      })) {
    return "";
  }
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  if (rocksdb::FilterPolicy::CreateFromString(config, options.policy_id,
                                              &policy)
          .ok()) {
    return "";
  }
  return "Neither RocksDB nor Trommel has such a policy, and this database "
         "shows no sign of it. RocksDB drops a policy that it cannot create, "
         "and then runs without filters.";
}

std::string HowToSetAPolicy(Host host, const FamilyOptions& options) {
  std::string bloom =
      fmt::format("For RocksDB's own filter, {}.", HowToSetBloom(host));
  if (!options.CanLoadTrommel()) return bloom;
  return fmt::format("For Trommel, {}. {}", HowToAdopt(host, "trommel:fit"),
                     bloom);
}

void CheckRenamedPolicy(Examination& exam, const FamilyOptions& options) {
  const FileSelection doubtful = exam.Select([](const FileReport& file) {
    return file.usage == Usage::kProbablyForeignName;
  });
  if (!doubtful) return;
  exam.AddLackOfFilter(
      {"policy_renamed",
       fmt::format(
           "{} keep their filter under the name {}, but the options "
           "have filter_policy={}. Unless that policy's CompatibilityName() is "
           "that name, RocksDB ignores them all.",
           doubtful.text, doubtful.Names(&TableFacts::stored_name),
           options.policy_text),
       fmt::format("To check, flush one file and run doctor again, or look up "
                   "missing keys and see whether the ticker "
                   "rocksdb.bloom.filter.useful rises. If they are ignored, "
                   "return that name from CompatibilityName(), or {}.",
                   exam.Rewrite())});
}

void CheckPolicy(Examination& exam, const FamilyOptions& options) {
  if (const std::string why = WhyPolicyIsInvalid(exam, options); !why.empty()) {
    exam.Add({"invalid_policy",
              fmt::format("filter_policy={} cannot be used. {}",
                          options.policy_text, why),
              "Correct the policy's name and arguments."});
    return;
  }
  CheckRenamedPolicy(exam, options);
  const FileSelection ignored = exam.Select([](const FileReport& file) {
    return file.usage == Usage::kNoPolicy || file.usage == Usage::kNeedsPlugin;
  });
  if (ignored) {
    exam.AddLackOfFilter(
        {"policy_lost",
         fmt::format("{} have filters built by the policy {}, but the options "
                     "have {}, so RocksDB does not use them.",
                     ignored.text, ignored.Names(&TableFacts::policy_name),
                     exam.HasNoPolicy()
                         ? "no filter_policy"
                         : "filter_policy=" + options.policy_text),
         exam.host() != Host::kRocksDb
             ? HowToSetAPolicy(exam.host(), options)
             : fmt::format(
                   "Set filter_policy again, in every program that opens the "
                   "database for writing, ldb included.{}",
                   options.CanLoadTrommel()
                       ? " RocksDB silently drops a policy that it cannot "
                         "create, so each must load any plugin too."
                       : "")});
  } else if (options.policy() == PolicyType::kReadOnly) {
    exam.AddLackOfFilter(
        {"policy_lost",
         fmt::format("filter_policy={} has no size: it reads old filters, and "
                     "builds no new ones.",
                     options.policy_text),
         HowToSetAPolicy(exam.host(), options)});
  } else if (exam.HasNoPolicy()) {
    exam.AddLackOfFilter(
        {"no_policy",
         "No filter_policy is set, so a lookup of a missing key reads from "
         "every sorted run.",
         exam.FamilyIsUnused()
             ? "Nothing, as long as the column family stays empty."
             : fmt::format("{} Then {}.", HowToSetAPolicy(exam.host(), options),
                           exam.Rewrite()),
         !exam.FamilyIsUnused()});
  }
}

void CheckKeysLookedUp(Examination& exam, const FamilyOptions& options) {
  const FileSelection other_prefixes = exam.Select([&](const FileReport& file) {
    return HasFilter(file) &&
           file.facts.prefix_extractor != options.prefix_extractor;
  });
  if (other_prefixes) {
    exam.AddLackOfFilter(
        {"prefix_extractor_differs",
         fmt::format("The options' prefix extractor is {}, but {} were built "
                     "with {}, so RocksDB skips their prefix filters.",
                     options.prefix_extractor.empty()
                         ? "none"
                         : fmt::format("\"{}\"", options.prefix_extractor),
                     other_prefixes.text,
                     other_prefixes.Names(&TableFacts::prefix_extractor)),
         fmt::format("Set prefix_extractor back, or {}.", exam.Rewrite())});
  }
  if (!options.whole_key_filtering && options.prefix_extractor.empty()) {
    exam.AddLackOfFilter(
        {"nothing_to_filter",
         "whole_key_filtering is off and there is no prefix extractor, so "
         "filters are neither built nor used.",
         "Set whole_key_filtering=true, or a prefix_extractor."});
  }
}

void CheckPartitioning(Examination& exam, const FamilyOptions& options) {
  if (!options.partition_filters) return;
  if (!options.two_level_index) {
    exam.Add({"partitioning_not_in_effect",
              "partition_filters is set, but RocksDB ignores it without the "
              "two-level index.",
              "Set index_type=kTwoLevelIndexSearch."});
    return;
  }
  const FileSelection whole = exam.Select([](const FileReport& file) {
    return HasFilter(file) && file.facts.partitions == 0;
  });
  if (whole) {
    exam.Add({"partitioning_not_in_effect",
              fmt::format("partition_filters is set, but {} have their filter "
                          "in one piece.",
                          whole.text),
              fmt::format("They predate the option, or were ingested: {}.",
                          exam.Rewrite())});
  }
}

}  // namespace

void CheckOptions(Examination& exam, const FamilyOptions& options) {
  CheckPolicy(exam, options);
  if (exam.HasNoPolicy()) return;
  CheckKeysLookedUp(exam, options);
  CheckPartitioning(exam, options);
}

}  // namespace trommel::tools::sst
