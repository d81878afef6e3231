#include "tools/sst/analyse/offers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "plugin/policy/policy_options.h"
#include "tools/common/units.h"
#include "tools/sst/analyse/policies.h"

namespace trommel::tools::sst {
namespace {

using Candidates = std::vector<Candidate*>;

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

Layout With(const Candidate& candidate, int budget) {
  return UnderBudget(candidate.today(), budget / 100.0);
}

void OfferBudget(Candidate& candidate, Goal goal, int budget) {
  candidate.offers.emplace(goal,
                           Offer{fmt::format("trommel:{:g}", budget / 100.0),
                                 With(candidate, budget)});
}

// Its own budget, where several families move together from `common`.
int Beside(const Candidate& candidate, int common) {
  return std::clamp(common + candidate.lead, kLeastBudget, kMostBudget);
}

// What it can be offered whatever the other families do.
void OfferOwnSizes(Candidate& candidate, bool memory_is_given) {
  const Layout& today = candidate.today();
  if (!today.CanHaveFilters()) return;
  const Layout least = With(candidate, kLeastBudget);
  // No policy would give the last level these again.
  double bytes = today.FilterBytes();
  for (const FileReport& file : today.family->files) {
    if (file.usage == Usage::kSkippedForHits) bytes -= file.facts.filter_bytes;
  }
  const bool has_filters = least.FilterBytes() <= bytes;
  candidate.takes_sizes =
      2 * least.FilterBytes() <= With(candidate, kDefaultBudget).FilterBytes();
  if (!candidate.takes_sizes) {
    candidate.Note(fmt::format(
        "Its files have so few keys that the fixed cost of each filter sets "
        "the size: even trommel:1 takes {}.",
        FormatSize(std::llround(least.FilterBytes()))));
    if (bytes > 0) return;
  }
  if (!has_filters) {
    if (!memory_is_given || !candidate.takes_sizes) {
      OfferBudget(candidate, Goal::kDefaultMemory, kDefaultBudget);
    }
    return;
  }
  const int too_large = FirstBudget([&](int budget) {
    return With(candidate, budget).FilterBytes() > bytes;
  });
  OfferBudget(candidate, Goal::kSameMemory, too_large - 1);
  const int as_good = FirstBudget([&](int budget) {
    return With(candidate, budget).WastedReads() <=
           candidate.outlook.today.wasted_reads;
  });
  if (as_good <= kMostBudget) OfferBudget(candidate, Goal::kSameReads, as_good);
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

// One that can have no filters loses any that were moved down with its files.
bool IsResized(const Candidate* candidate) {
  return candidate->takes_sizes ||
         (candidate->is_open && !candidate->today().CanHaveFilters());
}

// The layouts of `all` once they have moved to `common`.
std::vector<Layout> Resized(const Candidates& all, int common) {
  std::vector<Layout> layouts;
  for (const Candidate* candidate : all) {
    layouts.push_back(IsResized(candidate)
                          ? With(*candidate, Beside(*candidate, common))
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
    if (!IsResized(candidate)) continue;
    if (std::none_of(database.begin(), database.end(),
                     [](auto* each) { return each->takes_sizes; })) {
      candidate->Note("--memory buys nothing while no file can have a filter.");
    } else if (too_large == kLeastBudget) {
      candidate->Note("--memory is too small for any filter here.");
    } else {
      OfferBudget(*candidate, Goal::kGivenMemory,
                  Beside(*candidate, too_large - 1));
    }
  }
}

int BudgetWithFewestReads(const Candidates& sharers) {
  constexpr double kReadsNotWorthMemory = 1e-5;
  // Even if the cache has its block, a false positive takes a few microseconds,
  // where a read from an SSD takes about a hundred.
  constexpr double kCostOfCachedRead = 0.05;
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
      const double own = sharers[i]->advice.family->Traffic();
      const CacheMisses misses = forecasts[i].misses.value_or(CacheMisses());
      keys += own;
      filter_reads += own * misses.filter;
      reads +=
          own * (misses.index + misses.data +
                 kCostOfCachedRead * forecasts[i].wasted_reads.value_or(0));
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
      OfferBudget(*candidate, Goal::kGivenCache, Beside(*candidate, best));
    }
  }
}

void OfferFit(const Candidates& pool, Goal goal) {
  Candidates takers;
  std::vector<Layout> layouts;
  bool differs_from_fit = false;
  for (Candidate* candidate : pool) {
    if (!candidate->is_open) continue;
    takers.push_back(candidate);
    layouts.push_back(candidate->today());
    bool& for_hits = layouts.back().options.optimize_filters_for_hits;
    if (FitFiltersEveryLevel(candidate->advice.database->host))
      for_hits = false;
    if (goal == Goal::kEveryLevel) {
      differs_from_fit |= std::exchange(for_hits, false);
    }
  }
  if (goal == Goal::kEveryLevel && !differs_from_fit) return;
  layouts = UnderFit(std::move(layouts));
  for (size_t i = 0; i < takers.size(); ++i) {
    takers[i]->offers.emplace(goal,
                              Offer{"trommel:fit", std::move(layouts[i])});
  }
}

}  // namespace

void MakeOffers(std::vector<Candidate>& all,
                std::optional<uint64_t> memory_bytes) {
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
      candidate.offers.emplace(Goal::kPartitioned,
                               Offer{candidate.today().options.policy_text,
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
}

}  // namespace trommel::tools::sst
