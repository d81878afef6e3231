// Estimates how many misses a file meets, from the live files and from a sample
// of the lookups.
//
// The starting point is that lookups are spread like the stored keys, which
// gives the allocation by size. The sample then corrects that for the file's
// key range, the more the larger it is. Misses are counted in a unit of their
// own: a file that every lookup misses meets as many as the bottommost files
// have entries.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "plugin/budget/allocation.h"
#include "plugin/budget/live_file.h"
#include "plugin/budget/lookup_sampler.h"

namespace trommel::plugin {

// A file that is being built, as far as its keys have come.
struct NewFile {
  int level_or_bottom() const {
    return claims_bottommost ? kBottomLevel : level;
  }

  int level = 0;
  bool is_flush = false;
  bool partitioned = false;
  // RocksDB's word, which it also gives to outputs for the proximal level.
  bool claims_bottommost = false;
  // Its thread has built another file at the same time, as only a compaction
  // with outputs for both the proximal and the last level does.
  bool has_sibling = false;
  // The last level has no filters, and its files are not among the live ones.
  bool bottom_is_unseen = false;
  double entries = 0;
  std::optional<KeyRange> range;
  // For a partitioned flush: a guess at the entries of the whole file.
  double expected_entries = 0;
};

struct FileDemand {
  Demand demand;
  // No older file lies below it, so only lookups of absent keys miss there.
  bool bottommost = false;
};

class MissModel {
 public:
  // `files` are oldest first.
  MissModel(const std::vector<const LiveFile*>& files,
            std::vector<SampledLookup> lookups);

  // For each of `files`.
  const std::vector<FileDemand>& live() const { return live_; }

  bool has_lookups() const { return !lookups_.empty(); }
  bool most_lookups_find_their_key() const {
    return 2 * counts_before_.back().absent < counts_before_.back().all;
  }

  FileDemand Estimate(const NewFile& file) const;

  // How many more bits per key the bottommost files have there than elsewhere.
  double BottomBitsOverMean(const KeyRange& range) const;

  // Whether any live file may hold keys of this range.
  bool Overlaps(const std::optional<KeyRange>& range) const;

 private:
  // Bounds on the bottommost files' entries in a key range.
  struct StoredKeys {
    double least = 0;
    double most = 0;
  };
  struct LookupCounts {
    double all = 0;
    double absent = 0;
    double found_above_bottom = 0;
  };
  struct BottomFile {
    KeyRange range;
    FilterSize size;
    // Of all that come before it.
    FilterSize before = {};
  };
  using BottomIterator = std::vector<BottomFile>::const_iterator;

  std::vector<bool> FindBottommost(const std::vector<const LiveFile*>& files);
  void AddToBottom(std::vector<BottomFile> added);
  void CountLookups();

  std::pair<BottomIterator, BottomIterator> BottomIn(
      const KeyRange& range) const;
  static FilterSize SizeOf(BottomIterator first, BottomIterator end);
  StoredKeys KeysIn(const std::optional<KeyRange>& range) const;
  LookupCounts LookupsIn(const KeyRange& range) const;
  // `run_entries` is the size of the file's sorted run.
  Demand DemandOf(int level, bool bottommost, double entries,
                  double run_entries,
                  const std::optional<KeyRange>& range) const;

  // Whether key ranges mean anything under this column family's comparator.
  bool ordered_ = true;
  int deepest_level_ = 0;
  // The bottommost files with known ranges, in order. They do not overlap.
  std::vector<BottomFile> bottom_;
  // Of all bottommost files, and of those without a range.
  double bottom_entries_ = 0;
  double unplaced_entries_ = 0;
  // Of the other files, by level.
  std::map<int, double> upper_entries_;

  // In the order of their keys, with the counts of those before each.
  std::vector<SampledLookup> lookups_;
  std::vector<LookupCounts> counts_before_;
  double lookups_per_key_ = 0;
  // The starting point weighs as much as this many sampled lookups.
  double prior_lookups_ = 0;

  std::vector<FileDemand> live_;
};

}  // namespace trommel::plugin
