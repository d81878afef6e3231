// Follows keys through the files whose ranges they touch.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

enum class Outcome {
  kPresent,
  // The file has a deletion marker for the key, so its filter must pass it.
  kDeleted,
  // The filter saved a read.
  kRuledOut,
  kFalsePositive,
  // A prefix filter passed a prefix that other keys in the file have.
  kPrefixShared,
  // The key is absent, and no filter answered.
  kUnfiltered,
  // The filter denied a key that the file has.
  kLost,
};

struct FileAnswer {
  std::string path;
  std::string family;
  std::optional<int> level;
  // Unset if the file has no filter that can answer for this key.
  std::optional<bool> may_contain;
  bool by_prefix = false;
  Outcome outcome = Outcome::kUnfiltered;
};

struct KeyTrace {
  std::string key;
  // In the order of a lookup, within each column family.
  std::vector<FileAnswer> files;
};

struct Probing {
  std::vector<KeyTrace> keys;
  std::vector<Problem> problems;
};

// Adds the answers of `source` to the keys of `probing`. An unset `family`
// means all. Throws Error if the database has no such family.
void Probe(const Source& source, const std::optional<std::string>& family,
           Probing& probing);

}  // namespace trommel::tools::sst
