// What a column family's filters cost and save, today or under `trommel:N`.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/sst/analyse/cache_model.h"
#include "tools/sst/analyse/inspect.h"

namespace trommel::tools::sst {

// Reads are per missing key.
struct Forecast {
  // With a block cache: data, index and filter blocks together.
  std::optional<double> AllReads() const;

  uint64_t filter_bytes = 0;
  double bits_per_key = 0;
  // Unknown if a foreign filter may be in use.
  std::optional<double> wasted_reads;
  // Known only for a given block cache.
  std::optional<CacheMisses> misses;
};

// Borrows a family whose live files are known, and that has keys.
class Forecaster {
 public:
  Forecaster(const FamilyReport& family, std::optional<double> cache_bytes);

  Forecast Today() const;
  // For today's shape, once every file has been built under the policy.
  Forecast WithBudget(double bits_per_key) const;

  // The reads that no policy saves, because of optimize_filters_for_hits.
  double UnavoidableReads() const;
  bool CanHaveFilters() const { return filtered_runs_ > 0; }
  bool CacheCanEvictFilters() const;

 private:
  // The filters of one sorted run.
  struct RunFilters {
    double blocks = 0;
    double bytes = 0;
    double partition_index_bytes = 0;
    double fp_rate = 1;
    bool partitioned = false;
  };

  RunFilters Build(const RunReport& run, double bits_per_key) const;
  double CountPartitions(const RunReport& run, double filter_bytes) const;
  Forecast SumUp(const std::vector<RunFilters>& filters) const;
  void AddBlocks(const RunReport& run, const RunFilters& filters,
                 std::vector<BlockGroup>& groups) const;
  Residence ResidenceIn(const RunReport& run, bool partitioned) const;
  double Sum(const RunReport& run, uint64_t TableFacts::*fact) const;

  const FamilyReport& family_;
  const FamilyOptions options_;
  const std::optional<double> cache_bytes_;
  // The first so many of the family's runs.
  size_t filtered_runs_;
};

}  // namespace trommel::tools::sst
