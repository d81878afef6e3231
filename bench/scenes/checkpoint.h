// The live files at one moment, and the misses that each of them meets.
#pragma once

#include <rocksdb/db.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "bench/scenes/lookups.h"
#include "bench/scenes/stage.h"
#include "bench/scenes/traffic.h"

namespace trommel::bench {

// The index of its store, and its number.
using FileId = std::pair<size_t, uint64_t>;

// One file, or a sum of files. Misses and reads are for one lookup.
struct FileLoad {
  double bits_per_key() const {
    return entries == 0 ? 0 : 8.0 * filter_bytes / entries;
  }
  void Add(const FileLoad& other);

  FileId id = {};
  int level = 0;
  uint64_t entries = 0;
  uint64_t filter_bytes = 0;
  // Lookups that reach the file, for a key in its range that it lacks.
  double misses = 0;
  double wasted_reads = 0;
  // False for a file that optimize_filters_for_hits leaves out of the budget.
  bool in_budget = true;
};

FileLoad Sum(const std::vector<FileLoad>& run);

struct Checkpoint {
  // Of the files in the budget, in one store or in all.
  FileLoad Total(std::optional<size_t> store = {}) const;
  // The fewest reads that one lookup can waste in these files, with any filters
  // of this size on average.
  double Limit(double bits_per_key) const;

  size_t flushes = 0;
  // The files of each sorted run: store by store, and the newest run first.
  std::vector<std::vector<FileLoad>> runs;
  // Real lookups in these files.
  Measurement counted;
};

// A file's filter, or its partitions.
using FilterBlocks = std::map<FileId, std::vector<std::string>>;

// Reads each file once, from outside the database and without its policy
// object, so that a policy cannot learn from being measured.
class Surveyor {
 public:
  Surveyor(const Stage& stage, const Contender& contender)
      : stage_(stage), contender_(contender) {}

  // Adds the runs of one store, with all but their wasted reads.
  void Survey(size_t store, const OpenStore& open, const Traffic& traffic,
              Checkpoint& checkpoint);

  // Of every file that a survey has met.
  const FilterBlocks& filters() const { return filters_; }

 private:
  struct Contents {
    uint64_t entries = 0;
    uint64_t filter_bytes = 0;
    // Read only if lookups that find their key pass through the file.
    std::vector<uint32_t> keys;
  };

  const Contents& ContentsOf(const FileId& id,
                             const rocksdb::LiveFileMetaData& file,
                             bool with_keys);

  const Stage& stage_;
  const Contender& contender_;
  std::map<FileId, Contents> contents_;
  FilterBlocks filters_;
};

}  // namespace trommel::bench
