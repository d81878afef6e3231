#include "tools/sst/analyse/usage.h"

#include "tools/sst/read/filter_block.h"

namespace trommel::tools::sst {
namespace {

// RocksDB looks for a file's filter under its policy's CompatibilityName.
Usage UsageByName(const TableFacts& facts, const FamilyOptions& options,
                  const StoredNames& stored_names) {
  const bool knows_aliases =
      !options.rocksdb_version || options.WrittenBefore({9, 11});
  const bool is_old_form = facts.stored_name == kBlockBasedBloomName &&
                           options.WrittenBefore({7, 4});
  const std::string name =
      (HasEarlyAlias(facts) && knows_aliases) || is_old_form
          ? kBuiltinStoredName
          : facts.stored_name;
  if (options.policy() != FamilyOptions::Policy::kOther) {
    return name == kBuiltinStoredName ? Usage::kUsed : Usage::kForeignName;
  }
  // Only the files that a third party's policy wrote show which name it uses.
  for (const std::string& policy : {options.policy_id, options.PolicyName()}) {
    if (name == policy) return Usage::kUsed;
    const auto found = stored_names.find(policy);
    if (found == stored_names.end()) continue;
    return found->second.count(name) + found->second.count(facts.stored_name) >
                   0
               ? Usage::kUsed
               : Usage::kForeignName;
  }
  return Usage::kProbablyForeignName;
}

}  // namespace

bool HasEarlyAlias(const TableFacts& facts) {
  return facts.foreign_name.empty() && !facts.stored_name.empty() &&
         facts.stored_name != kBuiltinStoredName;
}

Usage UsageOf(const TableFacts& facts, std::string_view kind,
              const FamilyOptions& options, const StoredNames& stored_names,
              bool in_last_run) {
  using Policy = FamilyOptions::Policy;
  if (kind == kNoFilter) return Usage::kNothingToUse;
  if (options.policy() == Policy::kNone) return Usage::kNoPolicy;
  const Usage by_name = UsageByName(facts, options, stored_names);
  if (by_name != Usage::kUsed) return by_name;
  // An unknown policy may be a wrapper around Trommel's.
  if (options.policy() != Policy::kTrommel &&
      options.policy() != Policy::kOther &&
      kind.substr(0, kTrommelKindPrefix.size()) == kTrommelKindPrefix) {
    return Usage::kNeedsPlugin;
  }
  const bool by_key = facts.whole_keys && options.whole_key_filtering;
  const bool by_prefix = !facts.prefix_extractor.empty() &&
                         facts.prefix_extractor == options.prefix_extractor;
  if (!by_key && !by_prefix) return Usage::kOtherKeys;
  return options.optimize_filters_for_hits && in_last_run
             ? Usage::kSkippedForHits
             : Usage::kUsed;
}

std::string_view WhyUnused(Usage usage) {
  switch (usage) {
    case Usage::kNoPolicy:
      return "no filter_policy is set";
    case Usage::kNeedsPlugin:
      return "filter_policy is not Trommel's";
    case Usage::kForeignName:
      return "stored under a foreign name";
    case Usage::kProbablyForeignName:
      return "probably: the policy has another name";
    case Usage::kOtherKeys:
      return "holds other keys than are looked up";
    case Usage::kSkippedForHits:
      return "optimize_filters_for_hits";
    case Usage::kUsed:
    case Usage::kNothingToUse:
      break;
  }
  return {};
}

Residence ResidenceOf(const FamilyOptions& options, BlockForm form, int level,
                      uint64_t file_bytes) {
  using Pinning = FamilyOptions::Pinning;
  if (form != BlockForm::kPartition && !options.cache_index_and_filter_blocks) {
    return Residence::kOutsideCache;
  }
  const Pinning pinning =
      form == BlockForm::kTopLevel    ? options.top_level_pinning
      : form == BlockForm::kPartition ? options.partition_pinning
                                      : options.unpartitioned_pinning;
  const bool looks_flushed =
      level == 0 && file_bytes <= options.write_buffer_size / 2 * 3;
  return pinning == Pinning::kAll ||
                 (pinning == Pinning::kFlushed && looks_flushed)
             ? Residence::kPinned
             : Residence::kEvictable;
}

}  // namespace trommel::tools::sst
