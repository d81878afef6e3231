#include "tools/sst/analyse/advise.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "tools/sst/analyse/offers.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

// Empty unless there is a reason not to offer Trommel.
std::string WhyNoAlternatives(const FamilyReport& family, Host host,
                              const FamilyOptions& options) {
  if (family.totals.figures.keys == 0) {
    return family.unread_files > 0 ? LeavesOutUnread(family)
                                   : "There are no keys in SST files to go by.";
  }
  if (!UsesRocksDb(host)) {
    return fmt::format("{} For files without a filter, {}.",
                       AboutOtherEngine(host), HowToSetBloom(host));
  }
  if (family.is_too_small) return "It is too small for filters to matter.";
  if (family.is_bookkeeping) return "Its host looks up no missing keys in it.";
  const bool filters_every_file =
      std::all_of(family.files.begin(), family.files.end(), [](auto& file) {
        return file.facts.keys == 0 ||
               (file.usage == Usage::kUsed && file.kind != kForeignFilter);
      });
  if (!family.order.known() && !filters_every_file) {
    return WhyAddNoFilter(family.order);
  }
  if (!options.CanLoadTrommel()) return AdviceForOldRelease(options);
  if (!options.whole_key_filtering && options.prefix_extractor.empty()) {
    return "whole_key_filtering is off and there is no prefix extractor, so no "
           "policy builds a filter.";
  }
  return "";
}

void AddAssumptions(Candidate& candidate) {
  const FamilyReport& family = *candidate.advice.family;
  const FamilyOptions& options = candidate.today().options;
  if (family.unread_files > 0) candidate.Note(LeavesOutUnread(family));
  if (options.optimize_filters_for_hits) {
    candidate.Note(fmt::format(
        "optimize_filters_for_hits leaves the last level without a filter. {}",
        FitFiltersEveryLevel(candidate.advice.database->host)
            ? "Trommel's setter turns it off under trommel:fit."
            : "Turn it off unless nearly all lookups find their key."));
  }
  if (std::any_of(family.files.begin(), family.files.end(), [](auto& file) {
        return file.usage == Usage::kProbablyForeignName;
      })) {
    candidate.Note(
        "Today's policy has another name than the files' filters, and is taken "
        "to ignore them. `trommel doctor` says how to check.");
  }
  if (!family.order.known()) {
    candidate.Note(
        "The comparator is unknown, so every sorted run is taken to span all "
        "keys. If it calls different bytes equal, filters already hide keys, "
        "and a better filter hides more.");
  }
  if (std::any_of(family.files.begin(), family.files.end(),
                  [](auto& file) { return file.lacks_prefix_count; })) {
    candidate.Note(
        "The prefixes could not be counted, so each key is taken to have its "
        "own. The filters may be much smaller.");
  }
  if (!family.wasted_reads) {
    candidate.Note("The rate of today's foreign filters is unknown.");
  }
  for (std::string& remark : RemarksOnReads(family)) {
    candidate.Note(std::move(remark));
  }
  if (candidate.outlook.today.misses && family.cache) {
    candidate.Note(fmt::format(
        "All reads are for {}, which serves only lookups of missing keys, "
        "spread evenly. If other reads or memtables fill part of it, give "
        "--block-cache the rest.",
        DescribeCache(*family.cache)));
    if (2 * candidate.outlook.today.misses->data <
        candidate.outlook.today.wasted_reads) {
      candidate.Note(
          "Most of the data fits in that cache, which therefore serves most of "
          "the wasted reads.");
    }
    if (family.cache->kind == CacheKind::kFixedClock) {
      candidate.Note(
          "The cache is taken to have enough slots. It holds less if its "
          "estimated_entry_charge is larger than its blocks.");
    }
    if (candidate.outlook.today.depends_on_hashes) {
      candidate.Note(
          "Few of its filters fit in a shard, and a hash decides which ones "
          "meet. All reads are the mean as files are replaced; the files of "
          "one moment may cost several times more, or less.");
    }
  } else if (!family.cache && family.HasEvictableFilters()) {
    candidate.Note(std::string(kCacheIsUnknown) + " " +
                   std::string(kNameTheCache));
  }
}

std::string ChangedOptions(const FamilyOptions& before,
                           const FamilyOptions& after) {
  std::string changes;
  if (after.optimize_filters_for_hits != before.optimize_filters_for_hits) {
    changes = "optimize_filters_for_hits=false";
  }
  if (after.Partitions() != before.Partitions()) {
    changes.append(changes.empty() ? "" : ";").append(kPartitioningOptions);
  }
  return changes;
}

// Each goal is forecast with every family that has an offer for it taking it.
void ForecastOffers(std::vector<Candidate>& all) {
  std::set<Goal> goals;
  for (const Candidate& candidate : all) {
    for (const auto& offer : candidate.offers) goals.insert(offer.first);
  }
  for (const Goal goal : goals) {
    std::vector<Layout> layouts;
    for (const Candidate& candidate : all) {
      const auto offer = candidate.offers.find(goal);
      layouts.push_back(offer == candidate.offers.end() ? candidate.today()
                                                        : offer->second.layout);
    }
    const std::vector<Forecast> forecasts = ForecastAll(layouts);
    for (size_t i = 0; i < all.size(); ++i) {
      if (all[i].offers.count(goal) == 0) continue;
      all[i].advice.comparison.alternatives.push_back(
          {goal, all[i].offers.at(goal).policy,
           ChangedOptions(all[i].today().options, layouts[i].options),
           forecasts[i]});
    }
  }
}

std::vector<Candidate> CandidatesIn(const std::vector<SourceReport>& reports) {
  std::vector<Outlook> outlooks = OutlooksFor(AllFamilies(reports));
  auto outlook = outlooks.begin();
  std::vector<Candidate> all;
  for (const SourceReport& database : reports) {
    for (const FamilyReport& family : database.families) {
      Candidate candidate{{&database, &family}, std::move(*outlook++)};
      if (!database.live_files_known) continue;
      candidate.advice.comparison.today = candidate.outlook.today;
      if (family.totals.figures.keys > 0) AddAssumptions(candidate);
      std::string why =
          WhyNoAlternatives(family, database.host, candidate.today().options);
      candidate.is_open = why.empty();
      if (!why.empty()) candidate.Note(std::move(why));
      all.push_back(std::move(candidate));
    }
  }
  return all;
}

const Forecast& ForecastFor(const PolicyComparison& comparison,
                            std::optional<Goal> goal) {
  for (const Alternative& alternative : comparison.alternatives) {
    if (alternative.goal == goal) return alternative.forecast;
  }
  return comparison.today;
}

// With no goal, today's.
Forecast TotalFor(const std::vector<FamilyAdvice>& advice,
                  std::optional<Goal> goal) {
  double keys = 0;
  for (const FamilyAdvice& part : advice) {
    keys += part.family->Traffic();
  }
  Forecast total;
  if (keys == 0) return total;
  double wasted = 0;
  CacheMisses misses;
  bool wasted_known = true;
  bool any_misses = false;
  for (const FamilyAdvice& part : advice) {
    const double share = part.family->Traffic() / keys;
    if (share == 0) continue;
    const Forecast& forecast = ForecastFor(part.comparison, goal);
    const double own_wasted = forecast.wasted_reads.value_or(0);
    const CacheMisses own =
        forecast.misses.value_or(CacheMisses{0, 0, own_wasted});
    total.entries += forecast.entries;
    total.filter_bytes += forecast.filter_bytes;
    total.reopen_reads += share * forecast.reopen_reads;
    wasted_known &= forecast.wasted_reads.has_value();
    any_misses |= forecast.misses.has_value();
    wasted += part.family->Traffic() * own_wasted;
    misses.filter += share * own.filter;
    misses.index += share * own.index;
    misses.data += share * own.data;
  }
  if (wasted_known) total.wasted_reads = wasted / keys;
  if (any_misses) total.misses = misses;
  return total;
}

}  // namespace

const char* GoalName(Alternative::Goal goal) {
  switch (goal) {
    case Goal::kFit:
      return "fit";
    case Goal::kEveryLevel:
      return "every_level";
    case Goal::kPartitioned:
      return "partitioned";
    case Goal::kSameMemory:
      return "same_memory";
    case Goal::kSameReads:
      return "same_reads";
    case Goal::kGivenMemory:
      return "given_memory";
    case Goal::kGivenCache:
      return "given_cache";
    case Goal::kDefaultMemory:
      break;
  }
  return "default_size";
}

std::vector<FamilyAdvice> Advise(const std::vector<SourceReport>& reports,
                                 std::optional<uint64_t> memory_bytes) {
  std::vector<Candidate> all = CandidatesIn(reports);
  MakeOffers(all, memory_bytes);
  ForecastOffers(all);

  std::vector<FamilyAdvice> advice;
  advice.reserve(all.size());
  for (Candidate& candidate : all)
    advice.push_back(std::move(candidate.advice));
  return advice;
}

PolicyComparison TotalOf(const std::vector<FamilyAdvice>& advice) {
  std::set<Goal> goals;
  for (const FamilyAdvice& part : advice) {
    for (const Alternative& alternative : part.comparison.alternatives) {
      goals.insert(alternative.goal);
    }
  }
  PolicyComparison total{TotalFor(advice, std::nullopt), {}};
  for (const Goal goal : goals) {
    total.alternatives.push_back({goal, "", "", TotalFor(advice, goal)});
  }
  return total;
}

}  // namespace trommel::tools::sst
