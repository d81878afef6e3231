// The live files at one moment, and the misses that each of them meets.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "bench/reads/loader.h"
#include "bench/scenes/traffic.h"

namespace trommel::bench {

// One file, or a sum of files. Misses and reads are for one lookup.
struct FileLoad {
  double bits_per_key() const {
    return entries == 0 ? 0 : 8.0 * filter_bytes / entries;
  }
  void Add(const FileLoad& other);

  int level = 0;
  uint64_t number = 0;
  uint64_t entries = 0;
  uint64_t filter_bytes = 0;
  // Lookups that reach the file, for a key in its range that it lacks.
  double misses = 0;
  double wasted_reads = 0;
  // False for a file that optimize_filters_for_hits leaves out of the budget.
  bool in_budget = true;
};

FileLoad Sum(const std::vector<FileLoad>& files);

// What real lookups did, to check the calculated figures against.
struct CountedReads {
  uint64_t lookups = 0;
  uint64_t wasted_reads = 0;
};

struct Checkpoint {
  // Of the files in the budget.
  FileLoad Total() const;
  // The fewest reads that one lookup can waste in these files, with any filters
  // of this size on average.
  double Limit(double bits_per_key) const;

  size_t flushes = 0;
  // The files of each sorted run, from the newest run to the oldest.
  std::vector<std::vector<FileLoad>> runs;
  CountedReads counted;
};

// A file's filter, or its partitions, by the file's number.
using FilterBlocks = std::map<uint64_t, std::vector<std::string>>;

// Reads each file once, from outside the database and without its policy
// object, so that a policy cannot learn from being measured.
class Surveyor {
 public:
  Surveyor(const Experiment& experiment, const Policy& policy);

  // Fills in all but the reads.
  Checkpoint Survey(rocksdb::DB& db, const Traffic& traffic);

  // Of every file that a survey has met.
  const FilterBlocks& filters() const { return filters_; }

 private:
  struct Contents {
    uint64_t entries = 0;
    uint64_t filter_bytes = 0;
    // Read only if some lookups find their key.
    std::vector<uint32_t> keys;
  };

  const Contents& ContentsOf(const rocksdb::LiveFileMetaData& file);

  const Experiment& experiment_;
  const Policy& policy_;
  std::map<uint64_t, Contents> contents_;
  FilterBlocks filters_;
};

}  // namespace trommel::bench
