// The sorted runs of a loaded database.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace trommel::bench {

// One file of level 0, or the whole of another level.
struct SortedRun {
  double bits_per_key() const {
    return entries == 0 ? 0 : 8.0 * filter_bytes / entries;
  }

  int level = 0;
  uint64_t files = 0;
  uint64_t entries = 0;
  uint64_t filter_bytes = 0;
};

struct Tree {
  SortedRun Total() const;

  // The fewest reads that a missing key can waste here, with any filters of
  // this size on average.
  double Limit(double bits_per_key) const;

  bool HasSameRuns(const Tree& other) const;

  // Newest first.
  std::vector<SortedRun> runs;
  // If no two files overlap, a lookup meets one, as in a tree of one run.
  bool files_overlap = false;
  // Where the data blocks end in each file, by its name without a directory.
  std::map<std::string, uint64_t> data_bytes;
};

// From the newest sorted run to the oldest.
std::vector<std::vector<rocksdb::LiveFileMetaData>> LiveFilesByRun(
    rocksdb::DB& db);

Tree DescribeTree(rocksdb::DB& db);

}  // namespace trommel::bench
