#include "tools/sst/analyse/advise.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "plugin/policy/policy_options.h"
#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

using Goal = Alternative::Goal;

// Budgets are in hundredths of a bit per key, as the policy is printed. The
// least is barely a filter, and the most is as good as exact.
constexpr int kLeastBudget = 100;
constexpr int kMostBudget = 3200;
constexpr int kDefaultBudget = 100 * plugin::kDefaultBitsPerKey;

class Adviser {
 public:
  Adviser(FamilyAdvice& advice, std::optional<double> cache_bytes)
      : advice_(advice), forecaster_(*advice.family, cache_bytes) {
    advice_.comparison.today = forecaster_.Today();
  }

  void OfferAll(std::optional<double> memory_bytes) {
    if (!forecaster_.CanHaveFilters()) return;
    const Forecast& today = advice_.comparison.today;
    if (FixedCostsDominate()) {
      Note(fmt::format(
          "Its files have so few keys that the fixed cost of each filter sets "
          "the size: even trommel:1 takes {}.",
          FormatSize(With(kLeastBudget).filter_bytes)));
      if (today.filter_bytes == 0) Offer(Goal::kDefaultMemory, kDefaultBudget);
      return;
    }
    const bool has_filters = OfferMemory(Goal::kSameMemory, today.filter_bytes);
    if (has_filters && today.wasted_reads > forecaster_.UnavoidableReads()) {
      const int budget = FirstBudget([&](const Forecast& forecast) {
        return forecast.wasted_reads <= today.wasted_reads;
      });
      if (budget <= kMostBudget) Offer(Goal::kSameReads, budget);
    }
    if (memory_bytes && !OfferMemory(Goal::kGivenMemory, *memory_bytes)) {
      Note("--memory is too small for any filter here.");
    }
    if (today.misses) OfferForCache();
    if (!has_filters && !memory_bytes) {
      Offer(Goal::kDefaultMemory, kDefaultBudget);
    }
  }

 private:
  Forecast With(int budget) const {
    return forecaster_.WithBudget(budget / 100.0);
  }

  void Note(std::string note) { advice_.notes.push_back(std::move(note)); }

  void Offer(Goal goal, int budget) {
    advice_.comparison.alternatives.push_back(
        {goal, fmt::format("trommel:{:g}", budget / 100.0), With(budget)});
  }

  bool FixedCostsDominate() const {
    return 2 * With(kLeastBudget).filter_bytes >
           With(kDefaultBudget).filter_bytes;
  }

  // The least budget for which `holds`, or one more than the most.
  template <typename Predicate>
  int FirstBudget(Predicate holds) const {
    int low = kLeastBudget;
    int high = kMostBudget + 1;
    while (low < high) {
      const int middle = (low + high) / 2;
      if (holds(With(middle))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  bool OfferMemory(Goal goal, double bytes) {
    const int too_much = FirstBudget([&](const Forecast& forecast) {
      return forecast.filter_bytes > bytes;
    });
    if (too_much == kLeastBudget) return false;
    Offer(goal, too_much - 1);
    return true;
  }

  void OfferForCache() {
    if (!forecaster_.CacheCanEvictFilters()) {
      Note(
          "Its filters are pinned or held outside the block cache, so lookups "
          "never read them again.");
      return;
    }
    constexpr int kStep = 25;
    constexpr double kReadsNotWorthMemory = 1e-5;
    int best = kLeastBudget;
    std::optional<double> fewest = With(best).AllReads();
    for (int budget = best + kStep; budget <= kMostBudget; budget += kStep) {
      const double reads = With(budget).AllReads().value_or(0);
      if (reads + kReadsNotWorthMemory < fewest) {
        best = budget;
        fewest = reads;
      }
    }
    Offer(Goal::kGivenCache, best);
    Note(
        "The reads of filters are for an LRU cache that serves only lookups of "
        "missing keys, spread evenly. If other reads fill part of the cache, "
        "give --block-cache the rest.");
  }

  FamilyAdvice& advice_;
  const Forecaster forecaster_;
};

// Empty unless there is a reason not to offer Trommel.
std::string WhyNoAlternatives(const SourceReport& database,
                              const FamilyReport& family) {
  if (database.is_leveldb) return std::string(kAboutLevelDb);
  const FamilyOptions options = family.options.value_or(FamilyOptions());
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

void AddAssumptions(const FamilyReport& family,
                    std::vector<std::string>& notes) {
  if (family.unread_files > 0) {
    notes.push_back(LeavesOutUnread(family));
  }
  if (family.options && family.options->optimize_filters_for_hits) {
    notes.emplace_back(
        "optimize_filters_for_hits leaves the last level without a filter "
        "under any policy.");
  }
  if (!family.order.known()) {
    notes.emplace_back(
        "The comparator is unknown, so every sorted run is taken to span all "
        "keys. If it calls different bytes equal, filters already hide keys, "
        "and a better filter hides more.");
  }
  if (!family.wasted_reads) {
    notes.emplace_back("The rate of today's foreign filters is unknown.");
  }
  if (std::string note = AboutLegacyRates(family); !note.empty()) {
    notes.push_back(std::move(note));
  }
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
  Forecast total;
  double keys = 0;
  double entries = 0;
  double reads = 0;
  CacheMisses misses;
  bool reads_known = true;
  bool misses_known = true;
  for (const FamilyAdvice& part : advice) {
    const FilterFigures& figures = part.family->totals.figures;
    if (figures.keys == 0) continue;
    const Forecast& forecast = ForecastFor(part.comparison, goal);
    keys += figures.keys;
    entries += figures.entries;
    total.filter_bytes += forecast.filter_bytes;
    reads_known &= forecast.wasted_reads.has_value();
    misses_known &= forecast.misses.has_value();
    reads += figures.keys * forecast.wasted_reads.value_or(0);
    const CacheMisses own = forecast.misses.value_or(CacheMisses());
    misses.filter += figures.keys * own.filter;
    misses.index += figures.keys * own.index;
  }
  if (keys == 0) return total;
  total.bits_per_key = 8.0 * total.filter_bytes / entries;
  if (reads_known) total.wasted_reads = reads / keys;
  if (misses_known) total.misses = {misses.filter / keys, misses.index / keys};
  return total;
}

}  // namespace

std::vector<FamilyAdvice> Advise(const SourceReport& database,
                                 const MemoryLimits& limits) {
  const double all_entries =
      SumUp(FilesOf(FamiliesOf(database))).figures.entries;
  std::vector<FamilyAdvice> all;
  for (const FamilyReport& family : database.families) {
    FamilyAdvice& advice = all.emplace_back(FamilyAdvice{&database, &family});
    const double entries = family.totals.figures.entries;
    if (entries == 0) {
      advice.comparison.today.wasted_reads = family.wasted_reads;
      advice.notes.push_back(family.unread_files > 0
                                 ? LeavesOutUnread(family)
                                 : "There are no keys in SST files to go by.");
      continue;
    }
    const auto share_of = [&](std::optional<uint64_t> bytes) {
      return bytes ? std::optional(*bytes * entries / all_entries)
                   : std::nullopt;
    };
    AddAssumptions(family, advice.notes);
    Adviser adviser(advice, share_of(limits.block_cache_bytes));
    if (std::string why = WhyNoAlternatives(database, family); !why.empty()) {
      advice.notes.push_back(std::move(why));
    } else {
      adviser.OfferAll(share_of(limits.filter_bytes));
    }
  }
  return all;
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
    total.alternatives.push_back({goal, "", TotalFor(advice, goal)});
  }
  return total;
}

}  // namespace trommel::tools::sst
