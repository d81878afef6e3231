#include "tools/sst/analyse/doctor.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "tools/common/units.h"

namespace trommel::tools::sst {
namespace {

constexpr std::string_view kRewrite =
    "compact the column family to rewrite the older files (CompactRange with "
    "bottommost_level_compaction=kForce)";

// Some of a family's files.
struct Selection {
  // "3 of 8 files (41.0% of the keys)".
  std::string text;
  std::vector<const FileReport*> files;

  // The distinct values of one of their facts, quoted.
  std::string Names(std::string TableFacts::*fact) const {
    std::set<std::string> names;
    for (const FileReport* file : files) names.insert(file->facts.*fact);
    std::string list;
    for (const std::string& name : names) {
      list += list.empty() ? "" : ", ";
      list += name.empty() ? "none" : fmt::format("\"{}\"", name);
    }
    return list;
  }
};

bool HasFilter(const FileReport& file) { return file.kind != kNoFilter; }

class Examination {
 public:
  Examination(const FamilyReport& family, std::vector<Finding>& findings)
      : family_(family), findings_(findings) {}

  void Run(std::optional<uint64_t> block_cache_bytes) {
    if (family_.options) {
      const FamilyOptions& options = *family_.options;
      if (!options.block_based) {
        Add({"not_block_based", "Its tables are not block-based.",
             "Filter policies apply only to the block-based table factory.",
             false});
        return;
      }
      CheckPolicy(options);
      if (options.policy != Policy::kNone) {
        CheckKeysLookedUp(options);
        CheckPartitions(options);
      }
      if (block_cache_bytes) CheckCache(options, *block_cache_bytes);
    }
    CheckUnfilteredKeys();
    CheckFormats();
    CheckComparator();
  }

 private:
  using Policy = FamilyOptions::Policy;

  template <typename Predicate>
  Selection Select(Predicate matches) const {
    Selection selection;
    double keys = 0;
    for (const FileReport& file : family_.files) {
      if (file.facts.keys == 0 || !matches(file)) continue;
      selection.files.push_back(&file);
      keys += file.facts.keys;
    }
    if (selection.files.empty()) return selection;
    selection.text = fmt::format(
        "{} of {} files ({} of the keys)", FormatCount(selection.files.size()),
        FormatCount(family_.files.size()),
        FormatPercent(keys / family_.totals.figures.keys));
    return selection;
  }

  Selection SelectUsage(Usage usage) const {
    return Select([&](const FileReport& file) { return file.usage == usage; });
  }

  void Add(Finding finding) {
    finding.family = family_.name;
    findings_.push_back(std::move(finding));
  }

  bool PolicyIs(Policy policy) const {
    return family_.options && family_.options->policy == policy;
  }

  void CheckPolicy(const FamilyOptions& options) {
    const Selection ignored = Select([](const FileReport& file) {
      return file.usage == Usage::kNoPolicy ||
             file.usage == Usage::kNeedsPlugin;
    });
    if (!ignored.files.empty()) {
      Add({"policy_lost",
           fmt::format(
               "{} have filters built by the policy {}, but the options have "
               "{}, so RocksDB does not use them.",
               ignored.text, ignored.Names(&TableFacts::policy_name),
               options.policy == Policy::kNone
                   ? "no filter_policy"
                   : "filter_policy=" + options.policy_text),
           "Set filter_policy again. RocksDB silently drops a policy that it "
           "cannot create, so load the plugin in every program that opens the "
           "database for writing, ldb included."});
    } else if (options.policy == Policy::kReadOnly) {
      Add({"policy_lost",
           fmt::format("filter_policy={} has no size: it reads old filters, "
                       "and builds no new ones.",
                       options.policy_text),
           "Set filter_policy with a size, such as trommel:10 or "
           "bloomfilter:10."});
    } else if (options.policy == Policy::kNone) {
      Add({"no_policy",
           "No filter_policy is set, so a lookup of a missing key reads from "
           "every sorted run.",
           fmt::format("Set filter_policy, such as trommel:10 or "
                       "bloomfilter:10, and {}.",
                       kRewrite)});
    }
  }

  void CheckUnfilteredKeys() {
    if (PolicyIs(Policy::kNone)) return;
    const Selection unfiltered = Select([](const FileReport& file) {
      return file.usage == Usage::kNothingToUse ||
             file.usage == Usage::kSkippedForHits || file.kind == kAlwaysMaybe;
    });
    if (unfiltered.files.empty()) return;
    if (family_.options && family_.options->optimize_filters_for_hits) {
      Add({"unfiltered_keys",
           fmt::format("{} have no filter in use: optimize_filters_for_hits "
                       "leaves out the last level, so nearly every missing key "
                       "costs a read.",
                       unfiltered.text),
           fmt::format("Unless almost all lookups find their key, set "
                       "optimize_filters_for_hits=false and {}.",
                       kRewrite)});
    } else {
      Add({"unfiltered_keys",
           fmt::format("{} have no working filter: they were written or "
                       "ingested without a policy, or with one of 0 bits.",
                       unfiltered.text),
           fmt::format("With filter_policy set, also for SstFileWriter, {}.",
                       kRewrite)});
    }
  }

  void CheckKeysLookedUp(const FamilyOptions& options) {
    const Selection other_prefixes = Select([&](const FileReport& file) {
      return HasFilter(file) &&
             file.facts.prefix_extractor != options.prefix_extractor;
    });
    if (!other_prefixes.files.empty()) {
      Add({"prefix_extractor_differs",
           fmt::format(
               "The options' prefix extractor is {}, but {} were built with "
               "{}, so RocksDB skips their prefix filters.",
               options.prefix_extractor.empty()
                   ? "none"
                   : fmt::format("\"{}\"", options.prefix_extractor),
               other_prefixes.text,
               other_prefixes.Names(&TableFacts::prefix_extractor)),
           fmt::format("Set prefix_extractor back, or {}.", kRewrite)});
    }
    if (!options.whole_key_filtering && options.prefix_extractor.empty()) {
      Add({"nothing_to_filter",
           "whole_key_filtering is off and there is no prefix extractor, so "
           "filters are neither built nor used.",
           "Set whole_key_filtering=true, or a prefix_extractor."});
    }
  }

  void CheckPartitions(const FamilyOptions& options) {
    if (!options.partition_filters) return;
    if (!options.two_level_index) {
      Add({"partitioning_not_in_effect",
           "partition_filters is set, but RocksDB ignores it without the "
           "two-level index.",
           "Set index_type=kTwoLevelIndexSearch."});
      return;
    }
    if (!options.whole_key_filtering && !options.prefix_extractor.empty() &&
        options.rocksdb_version && *options.rocksdb_version < std::pair(9, 5)) {
      Add({"seek_for_prev_bug",
           "Before 9.5, RocksDB leaves a prefix out of some partitions of a "
           "filter that has no whole keys, so a prefix SeekForPrev can miss "
           "keys, under any policy.",
           fmt::format("If SeekForPrev is used, set whole_key_filtering=true "
                       "or upgrade RocksDB, and {}.",
                       kRewrite),
           false});
    }
    const Selection whole = Select([](const FileReport& file) {
      return HasFilter(file) && file.facts.partitions == 0;
    });
    if (!whole.files.empty()) {
      Add({"partitioning_not_in_effect",
           fmt::format("partition_filters is set, but {} have their filter in "
                       "one piece.",
                       whole.text),
           fmt::format("They predate the option, or were ingested: {}.",
                       kRewrite)});
    }
  }

  void CheckCache(const FamilyOptions& options, uint64_t cache_bytes) {
    if (!options.cache_index_and_filter_blocks) return;
    // As the default LRU cache divides itself.
    constexpr uint64_t kMinShardBytes = 512 << 10;
    uint64_t shards = 1;
    while (shards < 64 && cache_bytes / (2 * shards) >= kMinShardBytes) {
      shards *= 2;
    }
    const Selection oversized = Select([&](const FileReport& file) {
      return file.largest_block_bytes > cache_bytes / shards;
    });
    if (oversized.files.empty()) return;
    Add({"filters_exceed_cache",
         fmt::format("{} have a filter larger than one shard of the block "
                     "cache ({}), so it is read again for each lookup.",
                     oversized.text, FormatSize(cache_bytes / shards)),
         "Set partition_filters=true with index_type=kTwoLevelIndexSearch, or "
         "give the cache fewer shards or more memory."});
  }

  void CheckFormats() {
    const Selection foreign = Select(
        [](const FileReport& file) { return file.kind == kForeignFilter; });
    if (!foreign.files.empty()) {
      Add({"foreign_name",
           fmt::format("{} keep their filter under the name {}. {}",
                       foreign.text, foreign.Names(&TableFacts::foreign_name),
                       SelectUsage(Usage::kForeignName).files.empty()
                           ? "Any policy of another compatibility name "
                             "ignores it without a word."
                           : "The policy in the options ignores it."),
           fmt::format("Keep the policy that wrote them, or after a change of "
                       "policy, {}.",
                       kRewrite)});
    }
    const Selection legacy = Select(
        [](const FileReport& file) { return file.kind == kLegacyBloom; });
    if (!legacy.files.empty()) {
      Add({"legacy_bloom",
           fmt::format("{} have the legacy Bloom filter, whose rate stays "
                       "near 0.1% however many bits it gets.",
                       legacy.text),
           "Set format_version to 5 or more.", false});
    }
  }

  void CheckComparator() {
    const bool filters_matter =
        !PolicyIs(Policy::kNone) &&
        (family_.options || !Select(HasFilter).files.empty());
    if (!filters_matter || family_.comparator.empty() ||
        KeyOrder(family_.comparator, 0).known()) {
      return;
    }
    Add({"custom_comparator",
         fmt::format("The comparator \"{}\" is not RocksDB's own. Filters "
                     "compare bytes: if it calls different bytes equal, a "
                     "lookup can miss a key that is there.",
                     family_.comparator),
         "Nothing, if equal keys always have equal bytes. Otherwise normalise "
         "the keys, filter only on a prefix that equal keys share "
         "(whole_key_filtering=false), or set no filter_policy."});
  }

  const FamilyReport& family_;
  std::vector<Finding>& findings_;
};

// Column families usually share one cache.
void CheckTotalAgainstCache(const SourceReport& database, uint64_t cache_bytes,
                            std::vector<Finding>& findings) {
  uint64_t inside = 0;
  uint64_t outside = 0;
  for (const FamilyReport& family : database.families) {
    const bool all_inside =
        family.options && family.options->cache_index_and_filter_blocks;
    for (const FileReport& file : family.files) {
      if (file.usage != Usage::kUsed) continue;
      (all_inside || file.facts.partitions > 0 ? inside : outside) +=
          file.facts.filter_bytes;
    }
  }
  if (inside > cache_bytes / 2) {
    findings.push_back(
        {"filters_exceed_cache",
         fmt::format("Filters take {} of a block cache of {}, so they and the "
                     "data blocks evict each other.",
                     FormatSize(inside), FormatSize(cache_bytes)),
         fmt::format("Give the cache {} or more, or shrink the filters: "
                     "`trommel advise --memory {}` shows how.",
                     FormatSize(2 * inside), cache_bytes / 2)});
  }
  if (outside > cache_bytes) {
    findings.push_back(
        {"filters_outside_cache",
         fmt::format("Filters take {} on top of the block cache of {}.",
                     FormatSize(outside), FormatSize(cache_bytes)),
         "Allow for that memory. They would not fit in the cache with "
         "cache_index_and_filter_blocks=true.",
         false});
  }
}

}  // namespace

std::vector<Finding> Diagnose(const SourceReport& database,
                              std::optional<uint64_t> block_cache_bytes) {
  std::vector<Finding> findings;
  for (const FamilyReport& family : database.families) {
    if (!family.options) {
      findings.push_back(
          {"options_unknown",
           "No OPTIONS file describes this column family, so "
           "only its files were checked.",
           "Name an options file with `trommel doctor --options`.", false,
           family.name});
    }
    Examination(family, findings).Run(block_cache_bytes);
  }
  if (block_cache_bytes) {
    CheckTotalAgainstCache(database, *block_cache_bytes, findings);
  }
  return findings;
}

size_t CountWarnings(const std::vector<Finding>& findings) {
  return std::count_if(
      findings.begin(), findings.end(),
      [](const Finding& finding) { return finding.is_warning; });
}

}  // namespace trommel::tools::sst
