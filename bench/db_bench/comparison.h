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
  // Benchmarks that fill each policy's database once, for all its runs.
  std::optional<std::string> load;
  std::string db_bench = "db_bench";
  // Empty means the plugin that came with this program.
  std::string plugin;
  bool preload = true;
  std::vector<std::string> flags;
  Workspace workspace;
};

struct PolicyRuns {
  Policy policy;
  // Of each database that was written.
  std::vector<double> bits_per_key = {};
  // For each of Timings::benchmarks, a sample from each run.
  std::vector<std::vector<double>> ops_per_second = {};
  // For each benchmark that looks up keys, in the last run.
  std::vector<std::optional<double>> found_shares = {};
};

struct Timings {
  // What db_bench was given, apart from its directory and OPTIONS file.
  std::vector<std::string> flags;
  std::vector<std::string> benchmarks;
  std::vector<PolicyRuns> policies;
  // Set if a policy was not in effect. The figures are then incomplete.
  std::optional<std::string> failure;
};

// Throws Error.
Timings Compare(const ComparisonSettings& settings);

double Median(std::vector<double> samples);

}  // namespace trommel::bench
