// Estimates what share of a column family's lookups a file meets.
//
// The bottommost files, which have nothing below them, divide the key range
// into cells. Lookups are first taken to be spread like the stored keys, which
// gives the allocation by size. The sampled lookups in a file's cells then
// scale that.
#pragma once

#include <rocksdb/comparator.h>

#include <cstddef>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "plugin/budget/live_file.h"
#include "plugin/budget/sampler.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// The share of the keys that is expected to lie above a new bottommost file.
// It then saves 0.4 bits per key, as a last level does.
inline constexpr double kShareToFollow = 0.2;

// How many of the lookups meet a file.
struct Exposure {
  // As the number of stored keys that draw as many, on average.
  double keys = 0;
  // An upper file is missed by nearly all of them, and a bottommost one only
  // by lookups of absent keys.
  bool bottommost = false;
  // The share of those here, over the column family's.
  double absent_heat = 1;
};

// A file that is being built, as far as its keys have come.
struct NewFile {
  double entries = 0;
  // A guess at the entries of its whole sorted run.
  double run_entries = 0;
  bool bottommost = false;
  const KeyRange* range = nullptr;
  // Its compaction takes in keys that now lie above the bottommost files.
  bool merges = false;
};

// Never changes, so threads may share it. `order` is the column family's
// comparator, and is used only during the call. With null, no key is compared,
// and every sorted run is taken to span all keys.
class MissModel {
 public:
  // By file number. Every file has its sizes.
  using Files = std::map<uint64_t, LiveFile>;

  MissModel(Files files, const std::vector<SampledLookup>& lookups,
            const rocksdb::Comparator* order);

  const Files& files() const { return files_; }
  double entries() const { return entries_; }
  double EntriesAt(int level) const;
  const Exposure& Of(uint64_t number) const { return exposures_.at(number); }

  Exposure Estimate(const NewFile& file,
                    const rocksdb::Comparator* order) const;

 private:
  // Of all the cells before one.
  struct Sums {
    double bottom_entries = 0;
    // Those, and an even part of each upper file's.
    double keys = 0;
    double lookups = 0;
    double absent = 0;
  };

  // Returns the numbers of the bottommost files.
  std::set<uint64_t> FindCells(const rocksdb::Comparator* order);
  void SumCells(const std::set<uint64_t>& bottommost,
                const std::vector<SampledLookup>& lookups,
                const rocksdb::Comparator& order);
  // The first cell that the range touches, and the one after the last.
  std::pair<size_t, size_t> CellsOf(const KeyRange& range,
                                    const rocksdb::Comparator& order) const;

  Files files_;
  double entries_ = 0;
  double bottom_entries_ = 0;
  std::map<int, double> entries_by_level_;
  // In order. They point into `files_`.
  std::vector<const LiveFile*> cells_;
  std::vector<Sums> before_;
  std::map<uint64_t, Exposure> exposures_;
};

}  // namespace trommel::plugin
