// Lookups under memory pressure: partitioned filters, indexes and data compete
// for one block cache.
#pragma once

#include <cstdint>
#include <vector>

#include "bench/reads/database.h"
#include "bench/reads/lookups.h"
#include "bench/reads/tree.h"

namespace trommel::bench {

struct PressurePoint {
  double cache_bytes_per_key = 0;
  // The share of lookups whose key exists.
  double hit_share = 0;
  Measurement lookups;
};

struct PressureOutcome {
  Policy policy;
  Tree tree;
  // For each of the HitShares, every cache size.
  std::vector<PressurePoint> points;
  WrongAnswers wrong;
};

struct PressureReport {
  // With the real numbers of keys and flushes.
  Settings settings;
  std::vector<PressureOutcome> outcomes;
};

// `base`, with the tree and the default load of this benchmark.
Settings PressureSettings(Settings base);

// The shares of keys that exist: none, and Settings::hit_share.
std::vector<double> HitShares(const Settings& settings);

// Throws Error.
PressureReport RunPressure(const Settings& settings);

}  // namespace trommel::bench
