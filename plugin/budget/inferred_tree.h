// The fallback for a database without the listener: the live files, inferred
// from the filters that the policy builds.
//
// Nothing tells a policy when a file is deleted. But a compaction passes the
// keys of its inputs to the builders of its outputs, so each file is remembered
// with a few of its hashes, its witnesses, and forgotten when they turn up
// again. Every doubt is settled towards spending less: a file that saves bits
// is forgotten early, and one that overspends only on good evidence.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "plugin/budget/file_tracker.h"
#include "plugin/budget/live_file.h"
#include "plugin/budget/tree.h"

namespace trommel::plugin {

using SizeByLevel = std::map<int, FilterSize>;

// Thread-safe.
class InferredTree {
 public:
  // The files of a level that were there before the first that this has seen.
  void SetOlderFiles(int level, const FilterSize& size);

  // `level` is kBottomLevel for a bottommost file.
  static std::unique_ptr<FileTracker> Track(std::shared_ptr<InferredTree> tree,
                                            int level, bool is_flush,
                                            double budget_bits_per_key);

  // After running out of memory it may hold anything, and must be replaced.
  bool broken() const;

 private:
  class Tracker;

  struct Record {
    LiveFile file;
    bool overspends = false;
    std::vector<uint64_t> witnesses;
    size_t unseen = 0;
    // The entries that had been flushed when it was built.
    double flushed_before = 0;
  };
  // By the number that the file has in `tree_`, which is oldest first.
  using Records = std::map<uint64_t, Record>;

  // These need `mutex_`.
  void Add(Record record, bool is_flush, double budget_bits_per_key);
  void SeeHash(uint64_t hash, int level, bool is_flush);
  void ForgetOverlapping(int level, const KeyRange& range);
  void Remember(Record record);
  void Forget(Records::iterator record);
  void ForgetExpired(bool bottom_was_built);
  void UpdateOlderFiles();
  double DoubtfulSavings(double budget_bits_per_key);

  Tree tree_;

  // Taken before the tree's own.
  mutable std::mutex mutex_;
  Records records_;
  SizeByLevel sizes_;
  SizeByLevel older_files_;
  std::set<uint64_t> upper_numbers_;
  // From the hash of each unseen witness to its file's number.
  std::unordered_multimap<uint64_t, uint64_t> witnesses_;
  // From a level and the greatest key of a file there, to its number.
  std::map<std::pair<int, std::string>, uint64_t> ranges_;
  // Lower numbers stand for each level's older files.
  uint64_t next_number_ = kBottomLevel + 1;
  double flushed_entries_ = 0;
  double last_flush_entries_ = 0;
  bool last_was_flush_ = false;
  bool broken_ = false;
};

}  // namespace trommel::plugin
