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
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/block/hash_list.h"
#include "plugin/budget/census.h"

namespace trommel::plugin {

// Appends the one hash in 32 that can be a witness.
void SampleHashes(const block::HashList& hashes, std::vector<uint64_t>& sample);

// Whether a builder shows this key itself to the census: one in 256.
constexpr bool IsLandmark(uint64_t hash) { return hash >> 56 == 0; }

// The least and greatest of some keys, as bytes.
struct KeySpan {
  std::string first;
  std::string last;
};

struct BuiltFile {
  void AddLandmark(std::string_view key);

  Place place = kBottom;
  bool is_flush = false;
  Tally tally;
  // From SampleHashes. A file with none is not remembered.
  std::vector<uint64_t> sample;
  // Of the landmarks of a bottommost file.
  std::optional<KeySpan> span;
};

class WitnessCensus {
 public:
  explicit WitnessCensus(double bits_per_key) : bits_per_key_(bits_per_key) {}

  // If this throws std::bad_alloc, the object may only be destroyed.
  void Add(BuiltFile file);

  // The files that are believed to exist.
  Census Count() const;

  double last_flush_entries() const { return last_flush_entries_; }

 private:
  struct Record {
    Place place;
    bool in_debt;
    // What the census holds of this file now.
    Tally tally;
    std::vector<uint64_t> witnesses;
    size_t unseen;
    double flushed_before;
    std::optional<KeySpan> span;
  };
  // By id, oldest first.
  using Records = std::map<uint64_t, Record>;

  void Sight(uint64_t hash, const BuiltFile& file);
  void ForgetOverlapping(const KeySpan& span);
  void Remember(BuiltFile file);
  void Forget(Records::iterator record);
  void Expire(bool bottom_was_built);

  const double bits_per_key_;
  Census census_;
  Records records_;
  std::set<uint64_t> upper_ids_;
  // From the hash of each unseen witness to its record's id.
  std::unordered_multimap<uint64_t, uint64_t> witnesses_;
  // From the last key of each span to its record's id. Spans never overlap.
  std::map<std::string, uint64_t> spans_;
  uint64_t next_id_ = 0;
  double flushed_entries_ = 0;
  double last_flush_entries_ = 0;
};

}  // namespace trommel::plugin
