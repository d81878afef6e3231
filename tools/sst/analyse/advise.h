// Policies that suit a database's real shape, and what each would give.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// For today's shape, once every file has been built at its level.
struct Alternative {
  enum class Goal {
    kSameMemory,
    kSameReads,
    kGivenMemory,
    // For a column family with no filters to compare with.
    kDefaultMemory,
  };

  Goal goal = Goal::kSameMemory;
  std::string policy;
  uint64_t filter_bytes = 0;
  double bits_per_key = 0;
  // Per missing key.
  double wasted_reads = 0;
};

struct FamilyAdvice {
  // Has today's figures.
  const FamilyReport* family = nullptr;
  std::vector<Alternative> alternatives;
  // What the predictions take for granted, or why there are none.
  std::vector<std::string> notes;
};

// Needs the live files. `memory_bytes` is for the whole database: each column
// family gets its share by entries.
std::vector<FamilyAdvice> Advise(const SourceReport& database,
                                 std::optional<uint64_t> memory_bytes);

}  // namespace trommel::tools::sst
