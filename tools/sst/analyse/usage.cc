#include "tools/sst/analyse/usage.h"

#include "tools/sst/read/filter_block.h"

namespace trommel::tools::sst {

Usage UsageOf(const TableFacts& facts, std::string_view kind,
              const FamilyOptions& options, bool in_last_run) {
  if (kind == kNoFilter) return Usage::kNothingToUse;
  if (options.policy() == FamilyOptions::Policy::kNone) return Usage::kNoPolicy;
  // An unknown policy may be the foreign one, or a wrapper around a known one.
  if (options.policy() != FamilyOptions::Policy::kOther) {
    const bool is_still_read = facts.foreign_name == kBlockBasedBloomName &&
                               options.WrittenBefore({7, 4});
    if (kind == kForeignFilter && !is_still_read) return Usage::kForeignName;
    if (options.policy() != FamilyOptions::Policy::kTrommel &&
        kind.substr(0, kTrommelKindPrefix.size()) == kTrommelKindPrefix) {
      return Usage::kNeedsPlugin;
    }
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

Residence ResidenceOf(const FamilyOptions& options, bool partitioned, int level,
                      uint64_t file_bytes) {
  using Pinning = FamilyOptions::Pinning;
  if (!partitioned && !options.cache_index_and_filter_blocks) {
    return Residence::kOutsideCache;
  }
  const Pinning pinning =
      partitioned ? options.partition_pinning : options.unpartitioned_pinning;
  const bool looks_flushed =
      level == 0 && file_bytes <= options.write_buffer_size / 2 * 3;
  return pinning == Pinning::kAll ||
                 (pinning == Pinning::kFlushed && looks_flushed)
             ? Residence::kPinned
             : Residence::kEvictable;
}

}  // namespace trommel::tools::sst
