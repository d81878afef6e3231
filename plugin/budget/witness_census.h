// A census kept from builders alone, for trees whose readers come and go with a
// cache and so say nothing of which files exist.
//
// RocksDB does not say when a file is deleted. But a compaction passes the keys
// of its inputs to the builders of its outputs, so each file is remembered with
// a few of its hashes, its witnesses, and forgotten when they turn up again.
// Every doubt is settled towards spending less: savings fade as soon as their
// keys are written over, and debts stay until there is good evidence.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "core/block/hash_list.h"
#include "plugin/budget/census.h"

namespace trommel::plugin {

// Appends the one hash in 32 that can be a witness.
void SampleHashes(const block::HashList& hashes, std::vector<uint64_t>& sample);

struct BuiltFile {
  Place place = kBottom;
  bool is_flush = false;
  Tally tally;
  // From SampleHashes. A file with none is not remembered.
  std::vector<uint64_t> sample;
};

class WitnessCensus {
 public:
  explicit WitnessCensus(double bits_per_key) : bits_per_key_(bits_per_key) {}

  // If this throws std::bad_alloc, the object may only be destroyed.
  void Add(BuiltFile file);

  const Census& census() const { return census_; }

 private:
  struct Record {
    Place place;
    bool in_debt;
    // What the census holds of this file now.
    Tally tally;
    std::vector<uint64_t> witnesses;
    size_t unseen;
    double flushed_before;
  };
  // By id, oldest first.
  using Records = std::map<uint64_t, Record>;

  void Sight(uint64_t hash, const BuiltFile& file);
  void Remember(BuiltFile file);
  void Forget(Records::iterator record);
  void Expire();

  const double bits_per_key_;
  Census census_;
  Records records_;
  // From the hash of each unseen witness to its record's id.
  std::unordered_multimap<uint64_t, uint64_t> witnesses_;
  uint64_t next_id_ = 0;
  double flushed_entries_ = 0;
};

}  // namespace trommel::plugin
