#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

std::string CureForThrashing(const Examination& exam, const Outlook& outlook) {
  const FamilyOptions& options = outlook.layout.options;
  std::string cure =
      outlook.partitioned
          ? fmt::format("Partition the filters: {}. Then {}.",
                        HowToPartition(exam.host()), exam.Rewrite())
          : "Give the cache more memory, or shrink the filters.";
  if (!options.CanLoadTrommel()) return cure;
  return fmt::format(
      "{} To have them fit by themselves, {}. `trommel advise` compares these.",
      cure, HowToAdopt(exam.host(), "trommel:fit"));
}

void CheckThrashing(Examination& exam, const Outlook& outlook,
                    const BlockCache& cache) {
  if (!outlook.today.Thrashes()) return;
  std::string message = fmt::format(
      "Its filters do not stay in {}, so 1,000 missing keys cost about {} "
      "reads of filters.",
      DescribeCache(cache),
      FormatReads(outlook.today.misses.value_or(CacheMisses()).filter));
  if (const FileSelection oversized = exam.Select([&](const FileReport& file) {
        return file.usage == Usage::kUsed &&
               file.blocks.largest() > cache.ShardBytes();
      })) {
    message +=
        fmt::format(" {} have a filter larger than a shard.", oversized.text);
  }
  exam.Add({"filters_exceed_cache", message, CureForThrashing(exam, outlook)});
}

}  // namespace

void CheckReads(Examination& exam, const Outlook& outlook) {
  const FamilyReport& family = exam.family();
  if (!family.FiltersMatter()) return;
  if (family.cache) {
    CheckThrashing(exam, outlook, *family.cache);
  } else if (!family.runs.empty() && family.HasEvictableFilters() &&
             exam.Select(HasFilter)) {
    exam.Add({"cache_unknown", std::string(kCacheIsUnknown),
              std::string(kNameTheCache), false});
  }
  if (outlook.today.reopen_reads > kReadsThatMatter) {
    exam.Add(
        {"files_reopened", AboutReopening(family),
         fmt::format(
             "Keep all files open: {}.",
             exam.host() == Host::kFlink
                 ? "set state.backend.rocksdb.files.open: -1"
             : exam.host() == Host::kSpark
                 ? "set spark.sql.streaming.stateStore.rocksdb.maxOpenFiles=-1"
                 : exam.Set("max_open_files=-1"))});
  }
}

void CheckResidentFilters(const SourceReport& database,
                          std::vector<Finding>& findings) {
  struct Load {
    BlockCache cache;
    std::map<Residence, uint64_t> bytes;
  };
  std::map<std::string, Load> loads;
  for (const FamilyReport& family : database.families) {
    if (!family.cache || !family.options) continue;
    Load& load = loads[family.cache->id];
    load.cache = *family.cache;
    for (const FileReport& file : family.files) {
      if (file.usage != Usage::kUsed) continue;
      const BlockForm form =
          file.facts.partitions > 0 ? BlockForm::kPartition : BlockForm::kWhole;
      load.bytes[file.ResidenceUnder(*family.options, form)] +=
          file.facts.filter_bytes;
    }
  }
  for (auto& [id, load] : loads) {
    const std::string cache = FormatSize(load.cache.bytes);
    const uint64_t pinned = load.bytes[Residence::kPinned];
    const uint64_t outside = load.bytes[Residence::kOutsideCache];
    if (pinned > load.cache.bytes / 2) {
      findings.push_back(
          {"pinned_filters_fill_cache",
           fmt::format(
               "Pinned filters take {} of a block cache of {}. They stay "
               "in memory, and data blocks get only what is left.",
               FormatSize(pinned), cache),
           "Allow for that memory when sizing the cache.", false});
    }
    if (load.cache.is_given && outside > load.cache.bytes) {
      findings.push_back(
          {"filters_outside_cache",
           fmt::format("Filters take {} on top of the block cache of {}.",
                       FormatSize(outside), cache),
           "Allow for that memory. They would not fit in the cache with "
           "cache_index_and_filter_blocks=true.",
           false});
    }
  }
}

}  // namespace trommel::tools::sst
