#include "tools/sst/analyse/advise.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "plugin/policy/policy_options.h"
#include "tools/common/units.h"
#include "tools/sst/analyse/policies.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

using Goal = Alternative::Goal;

// Budgets are in hundredths of a bit per key, as the policy is printed. The
// least is barely a filter, and the most is as good as exact.
constexpr int kLeastBudget = 100;
constexpr int kMostBudget = 3200;
constexpr int kDefaultBudget = 100 * plugin::kDefaultBitsPerKey;

// The least budget for which `holds`, or one more than the most.
template <typename Predicate>
int FirstBudget(Predicate holds) {
  int low = kLeastBudget;
  int high = kMostBudget + 1;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (holds(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

// One column family, and what it is offered.
struct Candidate {
  struct Offer {
    std::string policy;
    Layout layout;
  };

  const Layout& today() const { return outlook.layout; }
  Layout With(int budget) const { return UnderBudget(today(), budget / 100.0); }
  void Note(std::string note) { advice.notes.push_back(std::move(note)); }
  void OfferBudget(Goal goal, int budget) {
    offers.emplace(
        goal, Offer{fmt::format("trommel:{:g}", budget / 100.0), With(budget)});
  }
  // Its own budget, where several families move together from `common`.
  int Beside(int common) const {
    return std::clamp(common + lead, kLeastBudget, kMostBudget);
  }

  FamilyAdvice advice;
  Outlook outlook;
  // Whether Trommel may be offered, and whether a size would matter.
  bool is_open = false;
  bool takes_sizes = false;
  // How much larger its filters are than its database's mean, as a budget.
  int lead = 0;
  std::map<Goal, Offer> offers = {};
};

using Candidates = std::vector<Candidate*>;

// Empty unless there is a reason not to offer Trommel.
std::string WhyNoAlternatives(const FamilyReport& family, Host host,
                              const FamilyOptions& options) {
  if (family.totals.figures.keys == 0) {
    return family.unread_files > 0 ? LeavesOutUnread(family)
                                   : "There are no keys in SST files to go by.";
  }
  if (!UsesRocksDb(host)) return AboutOtherEngine(host);
  if (family.is_too_small) return "It is too small for filters to matter.";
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
    candidate.Note(
        "optimize_filters_for_hits leaves the last level without a filter "
        "under any policy. Turn it off unless nearly all lookups find their "
        "key.");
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

// What it can be offered whatever the other families do.
void OfferOwnSizes(Candidate& candidate, bool memory_is_given) {
  const Layout& today = candidate.today();
  if (!today.CanHaveFilters()) return;
  const Layout least = candidate.With(kLeastBudget);
  const bool has_filters = least.FilterBytes() <= today.FilterBytes();
  candidate.takes_sizes =
      2 * least.FilterBytes() <= candidate.With(kDefaultBudget).FilterBytes();
  if (!candidate.takes_sizes) {
    candidate.Note(fmt::format(
        "Its files have so few keys that the fixed cost of each filter sets "
        "the size: even trommel:1 takes {}.",
        FormatSize(std::llround(least.FilterBytes()))));
    if (today.FilterBytes() > 0) return;
  }
  if (!has_filters) {
    if (!memory_is_given || !candidate.takes_sizes) {
      candidate.OfferBudget(Goal::kDefaultMemory, kDefaultBudget);
    }
    return;
  }
  const int too_large = FirstBudget([&](int budget) {
    return candidate.With(budget).FilterBytes() > today.FilterBytes();
  });
  candidate.OfferBudget(Goal::kSameMemory, too_large - 1);
  const int as_good = FirstBudget([&](int budget) {
    return candidate.With(budget).WastedReads() <=
           candidate.outlook.today.wasted_reads;
  });
  if (as_good <= kMostBudget) candidate.OfferBudget(Goal::kSameReads, as_good);
}

// Someone who gave the families different sizes knew their traffic, so advice
// that resizes them together keeps those differences, in whole bits.
void KeepDifferences(const Candidates& database) {
  std::map<Candidate*, double> bits_per_key;
  double all_bits = 0;
  double all_entries = 0;
  for (Candidate* candidate : database) {
    double bits = 0;
    double entries = 0;
    for (const FileGroup& files : candidate->today().groups) {
      bits += 8 * files.filter.blocks.bytes();
      entries += files.filter.AllBytes() > 0 ? files.entries : 0;
    }
    if (!candidate->takes_sizes || entries == 0) continue;
    bits_per_key[candidate] = bits / entries;
    all_bits += bits;
    all_entries += entries;
  }
  for (const auto& [candidate, bits] : bits_per_key) {
    candidate->lead =
        100 * static_cast<int>(std::lround(bits - all_bits / all_entries));
  }
}

// The layouts of `all` once those that take sizes have moved to `common`.
std::vector<Layout> Resized(const Candidates& all, int common) {
  std::vector<Layout> layouts;
  for (const Candidate* candidate : all) {
    layouts.push_back(candidate->takes_sizes
                          ? candidate->With(candidate->Beside(common))
                          : candidate->today());
  }
  return layouts;
}

void OfferMemory(const Candidates& database, uint64_t memory_bytes) {
  const int too_large = FirstBudget([&](int common) {
    double bytes = 0;
    for (const Layout& layout : Resized(database, common)) {
      bytes += layout.FilterBytes();
    }
    return bytes > memory_bytes;
  });
  for (Candidate* candidate : database) {
    if (!candidate->takes_sizes) continue;
    if (too_large == kLeastBudget) {
      candidate->Note("--memory is too small for any filter here.");
    } else {
      candidate->OfferBudget(Goal::kGivenMemory,
                             candidate->Beside(too_large - 1));
    }
  }
}

// Data blocks count as uncached here: a real cache has better uses than to
// keep those that false positives read.
int BudgetWithFewestReads(const Candidates& sharers) {
  constexpr double kReadsNotWorthMemory = 1e-5;
  int best = kLeastBudget;
  double fewest = std::numeric_limits<double>::infinity();
  // Returns whether a larger budget might still do better.
  const auto consider = [&](int common) {
    const std::vector<Forecast> forecasts =
        ForecastAll(Resized(sharers, common));
    double keys = 0;
    double reads = 0;
    double filter_reads = 0;
    for (size_t i = 0; i < sharers.size(); ++i) {
      const double own = sharers[i]->advice.family->totals.figures.keys;
      const CacheMisses misses = forecasts[i].misses.value_or(CacheMisses());
      keys += own;
      filter_reads += own * misses.filter;
      reads += own * (forecasts[i].wasted_reads.value_or(0) + misses.index);
    }
    if ((reads + filter_reads) / keys + kReadsNotWorthMemory < fewest) {
      best = common;
      fewest = (reads + filter_reads) / keys;
    }
    return filter_reads / keys + kReadsNotWorthMemory < fewest;
  };
  for (int common = kLeastBudget; common <= kMostBudget && consider(common);) {
    common += 100;
  }
  const int coarse = best;
  for (const int change : {-75, -50, -25, 25, 50, 75})
    consider(coarse + change);
  return best;
}

void OfferForCache(const Candidates& sharers) {
  bool is_wanted = false;
  for (Candidate* candidate : sharers) {
    const FamilyReport& family = *candidate->advice.family;
    if (!candidate->takes_sizes) continue;
    const bool is_given = family.cache && family.cache->is_given;
    if (family.HasEvictableFilters()) {
      is_wanted |= is_given || candidate->outlook.today.Thrashes();
    } else if (is_given) {
      candidate->Note(
          "Its filters are pinned or held outside the block cache, so lookups "
          "never read them again.");
    }
  }
  if (!is_wanted) return;
  const int best = BudgetWithFewestReads(sharers);
  for (Candidate* candidate : sharers) {
    if (candidate->takes_sizes &&
        candidate->advice.family->HasEvictableFilters()) {
      candidate->OfferBudget(Goal::kGivenCache, candidate->Beside(best));
    }
  }
}

void OfferFit(const Candidates& pool, Goal goal) {
  Candidates takers;
  std::vector<Layout> layouts;
  bool changes_options = false;
  for (Candidate* candidate : pool) {
    Layout layout = candidate->today();
    if (goal == Goal::kEveryLevel && candidate->is_open) {
      changes_options |=
          std::exchange(layout.options.optimize_filters_for_hits, false);
    }
    if (!candidate->is_open || !layout.CanHaveFilters()) continue;
    takers.push_back(candidate);
    layouts.push_back(std::move(layout));
  }
  if (goal == Goal::kEveryLevel && !changes_options) return;
  layouts = UnderFit(std::move(layouts));
  for (size_t i = 0; i < takers.size(); ++i) {
    takers[i]->offers.emplace(
        goal, Candidate::Offer{"trommel:fit", std::move(layouts[i])});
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
    keys += part.family->totals.figures.keys;
  }
  Forecast total;
  if (keys == 0) return total;
  double wasted = 0;
  CacheMisses misses;
  bool wasted_known = true;
  bool any_misses = false;
  for (const FamilyAdvice& part : advice) {
    const double share = part.family->totals.figures.keys / keys;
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
    wasted += part.family->totals.figures.keys * own_wasted;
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
  std::map<const SourceReport*, Candidates> by_database;
  std::map<std::string, Candidates> by_cache;
  // Databases that share a cache are in one process, and so share a price.
  std::map<std::string, Candidates> by_process;
  for (Candidate& candidate : all) {
    const SourceReport* database = candidate.advice.database;
    const auto& cache = candidate.advice.family->cache;
    const auto& first_cache = database->families.front().cache;
    by_database[database].push_back(&candidate);
    if (cache) by_cache[cache->id].push_back(&candidate);
    by_process[first_cache ? first_cache->id : database->directory].push_back(
        &candidate);
    if (candidate.is_open) OfferOwnSizes(candidate, memory_bytes.has_value());
    if (candidate.outlook.partitioned) {
      candidate.offers.emplace(
          Goal::kPartitioned,
          Candidate::Offer{candidate.today().options.policy_text,
                           candidate.today().Partitioned()});
    }
  }
  for (const auto& process : by_process) {
    OfferFit(process.second, Goal::kFit);
    OfferFit(process.second, Goal::kEveryLevel);
  }
  for (const auto& database : by_database) {
    KeepDifferences(database.second);
    if (memory_bytes) OfferMemory(database.second, *memory_bytes);
  }
  for (const auto& cache : by_cache) OfferForCache(cache.second);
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
