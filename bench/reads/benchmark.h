// Loads a database for each policy, and measures lookups in its final tree.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bench/reads/database.h"
#include "bench/reads/lookups.h"
#include "bench/reads/settings.h"
#include "bench/reads/tree.h"
#include "tools/common/statistics.h"

namespace trommel::bench {

// Reads are of data blocks, for one missing key.
struct Outcome {
  double wasted_reads() const { return lookups.missing.reads_per_lookup(); }
  // At 95%.
  tools::Interval WastedReadsInterval() const;
  double ShareAvoided() const;

  // The policy's name, and what its filter holds if the contenders differ.
  std::string label;
  Contender contender;
  Tree tree;
  double load_seconds = 0;
  Measurement lookups;
  // In the same files, opened without a filter policy.
  double unfiltered_reads = 0;
  // For this tree, at Settings::bits_per_key.
  double limit = 0;
  WrongAnswers wrong;
};

struct Report {
  bool HasSameRuns() const;

  // With the real numbers of keys and flushes.
  Settings settings;
  // At least one.
  std::vector<Outcome> outcomes;
};

// Throws Error.
Report RunBenchmark(const Settings& settings);

}  // namespace trommel::bench
