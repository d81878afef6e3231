// Bits by level, for a policy that no listener tells of the live files.
//
// Under leveled compaction each level is about ten times the one above, so the
// rule gives it log2(10) bits less. All that must be guessed is which level is
// the largest, and whether compaction is rewriting keys on their way down.
// Every doubt is settled towards the plain average.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Thread-safe.
class LevelGuess {
 public:
  // For a new file: the bits per key that it gets over the average.
  double ExtraBits(const rocksdb::FilterBuildingContext& context);

  void OnBuilt(const std::string& family, bool is_flush, bool bottommost,
               double entries);

 private:
  struct Family {
    // Of the levels that compaction has written, or that must lie below those.
    int shallowest = INT16_MAX;
    int deepest = 0;
    double flush_entries = 0;
    // Bottommost entries earn it, and flushed ones spend it. Without it, files
    // may be reaching the last level as they are, with all their extra bits.
    double credit = 0;
  };

  std::mutex mutex_;
  std::map<std::string, Family> families_;
};

}  // namespace trommel::plugin
