// Collects a key file's entries in memory that follows its distinct keys.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <unordered_set>
#include <utility>

#include "tools/filters/entries.h"

namespace trommel::tools {

// Repeats are dropped in one pass over all that is held, which is faster than a
// table that grows as keys come. A sample of the keys tells when a pass is due.
class DistinctEntries {
 public:
  // `name` is the input's, for error messages.
  DistinctEntries(std::string name, bool counts_copies)
      : name_(std::move(name)), counts_copies_(counts_copies) {}

  // Both throw an Error if a key has two values.
  void Append(Entries batch);
  // The first entry of each key, in order.
  Entries Finish();

 private:
  void DropRepeats();

  const std::string name_;
  const bool counts_copies_;
  Entries held_;
  size_t size_after_dropping_ = 0;
  std::unordered_set<uint64_t> sampled_hashes_;
};

}  // namespace trommel::tools
