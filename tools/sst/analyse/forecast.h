// The block reads that missing keys cost. `advise` and `doctor` both go by it.
//
// Lookups are taken to be spread like the stored keys, within a column family
// and among those that share a cache, and to be the cache's only traffic.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/sst/analyse/layout.h"

namespace trommel::tools::sst {

// Per missing key. So many are wasted by the usual Bloom filters, so a cause
// of fewer is not worth a warning.
inline constexpr double kReadsThatMatter = 0.02;

struct CacheMisses {
  double filter = 0;
  double index = 0;
  double data = 0;
};

// Reads are per missing key.
struct Forecast {
  // Unknown unless there is more to tell than the wasted reads.
  std::optional<double> AllReads() const;
  double BitsPerKey() const {
    return entries > 0 ? 8 * filter_bytes / entries : 0;
  }
  bool Thrashes() const {
    return filter_exceeds_shard ||
           (misses && misses->filter > kReadsThatMatter);
  }

  uint64_t filter_bytes = 0;
  double entries = 0;
  // Unknown if a foreign filter may be in use.
  std::optional<double> wasted_reads;
  // Known for a cache whose size was given, or that holds filters or indexes.
  std::optional<CacheMisses> misses;
  // A HyperClock cache keeps such a filter, but only until any other read.
  bool filter_exceeds_shard = false;
  // The misses are a mean, from which the files of any moment may be far.
  bool depends_on_hashes = false;
  // Because max_open_files is too low.
  double reopen_reads = 0;
};

// In step with `layouts`, which must include all that share a block cache.
std::vector<Forecast> ForecastAll(const std::vector<Layout>& layouts);

struct Outlook {
  Layout layout;
  Forecast today;
  // With today's filters in partitions, if that cures their thrashing.
  std::optional<Forecast> partitioned;
};

// In step with `families`.
std::vector<Outlook> OutlooksFor(
    const std::vector<const FamilyReport*>& families);

// Per missing key, without the lookups that then follow.
double ReopenReads(const Layout& layout);

}  // namespace trommel::tools::sst
