// Lookups in a loaded database: the timed workload, and the check of every key.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <vector>

#include "bench/reads/counting_file_system.h"
#include "bench/reads/data_set.h"
#include "bench/reads/settings.h"

namespace trommel::bench {

struct Mistakes {
  // Keys that exist, and were reported missing.
  uint64_t lost_keys = 0;
  // Wrong values, and keys found that do not exist.
  uint64_t wrong_answers = 0;
};

struct Tally {
  double reads_per_lookup() const {
    return lookups == 0 ? 0 : static_cast<double>(data_reads) / lookups;
  }

  uint64_t lookups = 0;
  uint64_t data_reads = 0;
  uint64_t metadata_reads = 0;
};

struct Measurement {
  Tally missing;
  Tally present;
  double lookups_per_second = 0;
  // Of one call: a Get, or a whole MultiGet.
  double p50_micros = 0;
  double p99_micros = 0;
};

// The workload ends at whichever comes first.
struct StopAt {
  uint64_t lookups;
  uint64_t wasted_reads;
};

size_t CoreCount();

class Prober {
 public:
  // `live` says which keys of `data` must be found.
  Prober(const Settings& settings, const DataSet& data, std::vector<bool> live);

  // Looks up every key of the data set, on all cores.
  void CheckAllKeys(rocksdb::DB& db);

  // Runs the workload on one thread, with the same keys every time. It puts no
  // data block into the block cache.
  Measurement Measure(rocksdb::DB& db, const ReadCounters& counters,
                      StopAt stop);

  const Mistakes& mistakes() const { return mistakes_; }

 private:
  Mistakes CheckKeys(rocksdb::DB& db, size_t begin, size_t end) const;

  const Settings& settings_;
  const DataSet& data_;
  std::vector<bool> live_;
  Mistakes mistakes_;
};

}  // namespace trommel::bench
