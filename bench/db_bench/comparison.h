// trommel-db-bench: the stock db_bench, once for each policy and round.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bench/common/policies.h"
#include "bench/common/work_dir.h"

namespace trommel::bench {

struct ComparisonSettings {
  // Empty means the default policies.
  std::vector<std::string> policies;
  double bits_per_key = 10;
  bool listener = true;
  int runs = 1;
  std::string db_bench = "db_bench";
  // Empty means the plugin that came with this program.
  std::string plugin;
  bool preload = true;
  std::vector<std::string> flags;
  Workspace workspace;
};

// Each vector has a sample from each run.
struct PolicyRuns {
  Policy policy;
  std::vector<double> bits_per_key = {};
  // In the order of Comparison::benchmarks.
  std::vector<std::vector<double>> ops_per_second = {};
  // Likewise, from the last run, for the benchmarks that look up keys.
  std::vector<std::optional<double>> found_shares = {};
};

struct Comparison {
  // What db_bench was given, apart from its directory and OPTIONS file.
  std::vector<std::string> flags;
  std::vector<std::string> benchmarks;
  std::vector<PolicyRuns> policies;
  // Set if a policy was not in effect. The figures are then incomplete.
  std::optional<std::string> failure;
};

// Throws Error.
Comparison Compare(const ComparisonSettings& settings);

double Median(std::vector<double> samples);

}  // namespace trommel::bench
