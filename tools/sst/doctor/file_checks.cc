#include <fmt/core.h>

#include <functional>

#include "tools/sst/analyse/wording.h"
#include "tools/sst/doctor/check_list.h"

namespace trommel::tools::sst {
namespace {

std::string HowToFilterEveryLevel(const Examination& exam) {
  std::string fix = "Unless almost all lookups find their key, " +
                    exam.Set("optimize_filters_for_hits=false");
  if (FitFiltersEveryLevel(exam.host())) {
    fix += ", or " + HowToAdopt(exam.host(), "trommel:fit");
  }
  return exam.Select(std::not_fn(HasFilter))
             ? fmt::format("{}. Then {}. `trommel advise` gives the cost.", fix,
                           exam.Rewrite())
             : fix + ". The files already have their filters.";
}

void CheckUnfilteredKeys(Examination& exam, const FamilyOptions& options) {
  const FileSelection unfiltered = exam.Select([](const FileReport& file) {
    return file.usage == Usage::kNothingToUse ||
           file.usage == Usage::kSkippedForHits || file.kind == kAlwaysMaybe;
  });
  if (!unfiltered) return;
  if (options.optimize_filters_for_hits) {
    exam.AddLackOfFilter(
        {"unfiltered_keys",
         fmt::format("{} have no filter in use: optimize_filters_for_hits "
                     "leaves out the last level, so nearly every missing key "
                     "costs a read.",
                     unfiltered.text),
         HowToFilterEveryLevel(exam)});
  } else {
    exam.AddLackOfFilter(
        {"unfiltered_keys",
         fmt::format("{} have no working filter: they were written or ingested "
                     "without a policy, or with one of 0 bits.",
                     unfiltered.text),
         exam.host() == Host::kRocksDb
             ? fmt::format(
                   "With filter_policy set, also for SstFileWriter, {}.",
                   exam.Rewrite())
             : fmt::format("If the job has no filter yet, {}. Then {}.",
                           HowToAdopt(exam.host(), "trommel:fit"),
                           exam.Rewrite())});
  }
}

void CheckForeignFilters(Examination& exam) {
  const auto is_old_builtin = [](const FileReport& file) {
    return file.facts.foreign_name == kBlockBasedBloomName &&
           file.usage == Usage::kUsed;
  };
  if (const FileSelection old = exam.Select(is_old_builtin)) {
    exam.Add({"foreign_name",
              fmt::format("{} have RocksDB's old block-based Bloom filter, "
                          "which 7.4 and later ignore.",
                          old.text),
              fmt::format("Before an upgrade, set "
                          "filter_policy=bloomfilter:10:false and {}.",
                          exam.Rewrite()),
              false});
  }
  const FileSelection ignored = exam.Select(
      [](const FileReport& file) { return file.usage == Usage::kForeignName; });
  if (ignored) {
    const bool are_aliases = HasEarlyAlias(ignored.files.front()->facts);
    exam.AddLackOfFilter(
        {"foreign_name",
         fmt::format("{} keep their filter under the name {}. {}", ignored.text,
                     ignored.Names(&TableFacts::stored_name),
                     are_aliases ? "RocksDB 7.0.0 to 7.0.2 wrote that name, "
                                   "and 9.11 and later ignore it."
                                 : "The policy in the options ignores it."),
         are_aliases
             ? fmt::format("To restore the filters, {}.", exam.Rewrite())
             : fmt::format("Go back to the policy that wrote them, or {}.",
                           exam.Rewrite())});
  }
  const FileSelection fragile = exam.Select([&](const FileReport& file) {
    return file.usage == Usage::kUsed && !is_old_builtin(file) &&
           (file.kind == kForeignFilter || HasEarlyAlias(file.facts));
  });
  if (ignored || !fragile) return;
  exam.Add(
      {"foreign_name",
       fmt::format(
           "{} keep their filter under the name {}. {} silently ignores it.",
           fragile.text, fragile.Names(&TableFacts::stored_name),
           HasEarlyAlias(fragile.files.front()->facts)
               ? "RocksDB from 9.11"
               : "Any policy of another compatibility name"),
       fmt::format("Nothing now. After such a change, {}.", exam.Rewrite()),
       false});
}

void CheckLegacyBloom(Examination& exam, const FamilyOptions& options) {
  const FileSelection legacy = exam.Select(
      [](const FileReport& file) { return file.kind == kLegacyBloom; });
  if (!legacy) return;
  exam.Add({"legacy_bloom",
            fmt::format("{} have the legacy Bloom filter. Keys that resemble "
                        "the stored ones can pass it several times as often as "
                        "its size suggests, and its rate does not fall much "
                        "below 0.1% however many bits it gets.",
                        legacy.text),
            options.WrittenBefore({6, 6})
                ? "Upgrade to RocksDB 6.6 or later, and set format_version=5."
                : fmt::format("For the newer filter, {}.",
                              exam.Set("format_version=5")),
            false});
}

void CheckMultiGet(Examination& exam, const FamilyOptions& options) {
  const FileSelection faulty = exam.Select(
      [](const FileReport& file) { return file.faults.multi_get_misses; });
  if (!faulty) return;
  exam.Add({"multi_get_bug",
            fmt::format("{} have a filter partition of zero bytes, because "
                        "none of its keys has a prefix. MultiGet reports those "
                        "keys as missing, although Get finds them.",
                        faulty.text),
            fmt::format("Set partition_filters=false{}, and {}.",
                        options.CanLoadTrommel()
                            ? " or use Trommel, which never writes such a "
                              "partition"
                            : "",
                        exam.Rewrite())});
}

void CheckSeekForPrev(Examination& exam, const FamilyOptions& options) {
  const bool release_has_bug = options.WrittenBefore({9, 5});
  const bool still_writes_them = release_has_bug && options.Partitions() &&
                                 !options.whole_key_filtering &&
                                 !options.prefix_extractor.empty();
  const FileSelection faulty = exam.Select(
      [](const FileReport& file) { return file.faults.seek_for_prev_misses; });
  const FileSelection untested = exam.Select([](const FileReport& file) {
    return file.faults.seek_for_prev_may_miss;
  });
  if (!faulty && !untested && !still_writes_them) return;
  const std::string extent =
      faulty ? faulty.text + " have this fault."
      : untested
          ? untested.text + " may have this fault, but cannot be tested for it."
          : "No file has this fault yet.";
  exam.Add(
      {"seek_for_prev_bug",
       "Before 9.5, RocksDB leaves a prefix out of some partitions of a filter "
       "that has no whole keys. A prefix SeekForPrev then misses rows, under "
       "any policy and any later release. " +
           extent,
       fmt::format("If SeekForPrev is used, {}{}.",
                   release_has_bug || !options.rocksdb_version
                       ? "upgrade to RocksDB 9.5 or set "
                         "partition_filters=false, and "
                       : "",
                   exam.Rewrite()),
       static_cast<bool>(faulty)});
}

void CheckComparator(Examination& exam) {
  const FamilyReport& family = exam.family();
  if (family.order.known() || !(family.options || exam.Select(HasFilter))) {
    return;
  }
  exam.Add({"custom_comparator",
            fmt::format("The comparator \"{}\" is unknown. Filters compare "
                        "bytes: if it calls different bytes equal, a lookup "
                        "can miss a key that is there.",
                        family.order.comparator()),
            fmt::format("If it sorts keys by their bytes, add --comparator "
                        "'{}=bytewise' (or =reverse). If equal keys can have "
                        "different bytes, normalise the keys, filter only on a "
                        "prefix that equal keys share "
                        "(whole_key_filtering=false), or set no filter_policy.",
                        family.order.comparator()),
            !exam.FamilyIsUnused()});
}

}  // namespace

void CheckFiles(Examination& exam) {
  const FamilyOptions options = exam.family().options.value_or(FamilyOptions());
  CheckForeignFilters(exam);
  CheckLegacyBloom(exam, options);
  // With no policy, RocksDB consults no filter.
  if (exam.HasNoPolicy()) return;
  CheckUnfilteredKeys(exam, options);
  CheckMultiGet(exam, options);
  CheckSeekForPrev(exam, options);
  CheckComparator(exam);
}

}  // namespace trommel::tools::sst
