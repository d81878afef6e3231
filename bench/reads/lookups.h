// Lookups in a loaded database: the timed workload, and the check of every key.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <vector>

#include "bench/reads/counting_file_system.h"
#include "bench/reads/data_set.h"
#include "bench/reads/settings.h"

namespace trommel::bench {

struct WrongAnswers {
  void Add(const WrongAnswers& other) {
    lost_keys += other.lost_keys;
    wrong_answers += other.wrong_answers;
  }

  // Keys that exist, and were reported missing.
  uint64_t lost_keys = 0;
  // Wrong values, and keys found that do not exist.
  uint64_t wrong_answers = 0;
};

struct Tally {
  double reads_per_lookup() const {
    return lookups == 0 ? 0 : static_cast<double>(data_reads) / lookups;
  }

  uint64_t block_reads() const { return data_reads + metadata_reads; }

  uint64_t lookups = 0;
  uint64_t data_reads = 0;
  uint64_t metadata_reads = 0;
};

struct Measurement {
  // Of all lookups, whether they find their key or not.
  Tally Total() const {
    return {missing.lookups + present.lookups,
            missing.data_reads + present.data_reads,
            missing.metadata_reads + present.metadata_reads};
  }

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
  uint64_t block_reads = UINT64_MAX;
};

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

  // Lets every block into the cache, and warms that with other keys first.
  Measurement MeasureWarm(rocksdb::DB& db, const ReadCounters& counters,
                          StopAt warm_up, StopAt stop);

  const WrongAnswers& wrong() const { return wrong_; }

 private:
  Measurement Run(rocksdb::DB& db, const rocksdb::ReadOptions& options,
                  Random& random, const ReadCounters& counters, StopAt stop);
  WrongAnswers CheckKeys(rocksdb::DB& db, size_t begin, size_t end) const;

  const Settings& settings_;
  const DataSet& data_;
  std::vector<bool> live_;
  WrongAnswers wrong_;
};

}  // namespace trommel::bench
