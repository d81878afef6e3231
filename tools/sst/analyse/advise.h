// Policies that suit a database's real shape, and what each would give.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/analyse/forecast.h"
#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

struct Alternative {
  // In the order of a report.
  enum class Goal {
    kFit,
    // trommel:fit without optimize_filters_for_hits.
    kEveryLevel,
    // Today's policy, where partitions are what keeps it in the cache.
    kPartitioned,
    kSameMemory,
    kSameReads,
    kGivenMemory,
    // The fewest reads with the block cache, those of filters included.
    kGivenCache,
    // For a column family with no filters to compare with.
    kDefaultMemory,
  };

  Goal goal = Goal::kSameMemory;
  // Both are empty in a total.
  std::string policy;
  // Other options that the forecast takes to be changed, as an option string.
  std::string options;
  Forecast forecast;
};

// Stable, for scripts.
const char* GoalName(Alternative::Goal goal);

struct PolicyComparison {
  Forecast today;
  std::vector<Alternative> alternatives;
};

struct FamilyAdvice {
  const SourceReport* database = nullptr;
  const FamilyReport* family = nullptr;
  PolicyComparison comparison = {};
  // What the predictions take for granted, or why there are none.
  std::vector<std::string> notes = {};
};

// For each column family of the reports whose live files are known.
// `memory_bytes` is for the filters of each database.
std::vector<FamilyAdvice> Advise(const std::vector<SourceReport>& reports,
                                 std::optional<uint64_t> memory_bytes);

// Sums the memory, and weighs the reads by keys. A column family that has no
// alternative for a goal counts as it is today.
PolicyComparison TotalOf(const std::vector<FamilyAdvice>& advice);

}  // namespace trommel::tools::sst
