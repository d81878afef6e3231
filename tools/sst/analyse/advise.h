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
  enum class Goal {
    kSameMemory,
    kSameReads,
    kGivenMemory,
    // The fewest reads with the given block cache, those of filters included.
    kGivenCache,
    // For a column family with no filters to compare with.
    kDefaultMemory,
  };

  Goal goal = Goal::kSameMemory;
  // Empty in a total.
  std::string policy;
  Forecast forecast;
};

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

// Each is for one whole database. A column family gets its share by entries.
struct MemoryLimits {
  std::optional<uint64_t> filter_bytes;
  std::optional<uint64_t> block_cache_bytes;
};

// Needs the live files. The result is in step with the database's families.
std::vector<FamilyAdvice> Advise(const SourceReport& database,
                                 const MemoryLimits& limits);

// Sums the memory, and weighs the reads by keys. A column family that has no
// alternative for a goal counts as it is today.
PolicyComparison TotalOf(const std::vector<FamilyAdvice>& advice);

}  // namespace trommel::tools::sst
