#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/common/units.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

Residence FilterResidence(const FileReport& file,
                          const FamilyOptions& options) {
  return file.ResidenceUnder(options, file.facts.partitions > 0);
}

}  // namespace

void CheckCacheShards(Examination& exam, const FamilyOptions& options,
                      uint64_t cache_bytes) {
  // As the default LRU cache divides itself.
  constexpr uint64_t kMinShardBytes = 512 << 10;
  uint64_t shards = 1;
  while (shards < 64 && cache_bytes / (2 * shards) >= kMinShardBytes) {
    shards *= 2;
  }
  const FileSelection oversized = exam.Select([&](const FileReport& file) {
    return file.usage == Usage::kUsed &&
           FilterResidence(file, options) == Residence::kEvictable &&
           file.largest_block_bytes > cache_bytes / shards;
  });
  if (!oversized) return;
  exam.Add({"filters_exceed_cache",
            fmt::format("{} have a filter larger than one shard of the block "
                        "cache ({}), so it is read again for each lookup.",
                        oversized.text, FormatSize(cache_bytes / shards)),
            "Set partition_filters=true with index_type=kTwoLevelIndexSearch, "
            "or give the cache fewer shards or more memory."});
}

void CheckCacheTotal(const SourceReport& database, uint64_t cache_bytes,
                     std::vector<Finding>& findings) {
  std::map<Residence, uint64_t> bytes;
  for (const FamilyReport& family : database.families) {
    const FamilyOptions options = family.options.value_or(FamilyOptions());
    for (const FileReport& file : family.files) {
      if (file.usage != Usage::kUsed) continue;
      bytes[FilterResidence(file, options)] += file.facts.filter_bytes;
    }
  }
  const uint64_t pinned = bytes[Residence::kPinned];
  const uint64_t evictable = bytes[Residence::kEvictable];
  const uint64_t outside = bytes[Residence::kOutsideCache];
  if (evictable > (cache_bytes - std::min(cache_bytes, pinned)) / 2) {
    findings.push_back(
        {"filters_exceed_cache",
         fmt::format("Filters take {} of a block cache of {}, so they and the "
                     "data blocks evict each other.",
                     FormatSize(evictable + pinned), FormatSize(cache_bytes)),
         fmt::format("Give the cache {} or more, or shrink the filters: "
                     "`trommel advise --block-cache {}` shows how far.",
                     FormatSize(2 * evictable + pinned), cache_bytes)});
  } else if (pinned > cache_bytes / 2) {
    findings.push_back(
        {"pinned_filters_fill_cache",
         fmt::format("Pinned filters take {} of a block cache of {}. They stay "
                     "in memory, and data blocks get only what is left.",
                     FormatSize(pinned), FormatSize(cache_bytes)),
         "Allow for that memory when sizing the cache.", false});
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

}  // namespace trommel::tools::sst
