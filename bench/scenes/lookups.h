// Real lookups: their reads, their times, and whether their answers are right.
#pragma once

#include <cstdint>
#include <vector>

#include "bench/scenes/data_set.h"
#include "bench/scenes/scene.h"
#include "bench/scenes/traffic.h"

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

// From RocksDB's performance counters.
struct Tally {
  void Add(const Tally& other);
  uint64_t block_reads() const { return data_reads + metadata_reads; }
  double PerLookup(uint64_t count) const {
    return lookups == 0 ? 0 : static_cast<double>(count) / lookups;
  }

  uint64_t lookups = 0;
  // Blocks read from files: those of data, and those of filters and indexes.
  uint64_t data_reads = 0;
  uint64_t metadata_reads = 0;
  // Data blocks that lacked the key, whether from a file or from the cache.
  uint64_t wasted_reads = 0;
};

struct Measurement {
  Tally Total() const;
  // Of every kind, for one lookup.
  double BlockReads() const { return Total().PerLookup(Total().block_reads()); }

  // The same lookups, by whether their key exists and by store.
  Tally missing;
  Tally present;
  std::vector<Tally> stores;
  double lookups_per_second = 0;
  // Of one call: a Get, or a whole MultiGet.
  double p50_micros = 0;
  double p99_micros = 0;
};

// A measurement ends at whichever comes first.
struct StopAt {
  uint64_t lookups;
  uint64_t block_reads = UINT64_MAX;
  // Data blocks read for missing keys.
  uint64_t wasted_reads = UINT64_MAX;
};

// Looks up every key of the data set in one store, on all cores.
WrongAnswers CheckAllKeys(const DataSet& data, const Traffic& traffic,
                          const OpenStore& store);

// Makes a scene's lookups on one thread, with the same keys for every policy.
class Prober {
 public:
  // The arguments must outlive it.
  Prober(const Scene& scene, const DataSet& data, const Traffic& traffic);

  // Goes on with the measurement for `turn` more lookups at the most. True once
  // it has reached `stop`.
  bool Run(const std::vector<OpenStore>& stores, StopAt stop,
           uint64_t turn = UINT64_MAX);

  // Ends the measurement, and begins another.
  Measurement Take();

  Measurement Measure(const std::vector<OpenStore>& stores, StopAt stop) {
    Run(stores, stop);
    return Take();
  }

  // Of all its lookups.
  const WrongAnswers& wrong() const { return wrong_; }

 private:
  const Scene& scene_;
  const DataSet& data_;
  const Traffic& traffic_;
  Random random_;
  Measurement result_;
  std::vector<float> micros_;
  WrongAnswers wrong_;
};

}  // namespace trommel::bench
