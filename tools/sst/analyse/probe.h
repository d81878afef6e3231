// Follows keys through the files whose ranges they touch.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

enum class ProbeOutcome {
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
  // The filter was asked, but the file's keys could not be searched.
  kUnknown,
};

struct FileAnswer {
  std::string path;
  std::string family;
  std::optional<int> level;
  // Unset if the file has no filter that can answer for this key.
  std::optional<bool> may_contain;
  bool by_prefix = false;
  ProbeOutcome outcome = ProbeOutcome::kUnfiltered;
};

struct KeyTrace {
  std::string key;
  // In the order of a lookup, within each column family.
  std::vector<FileAnswer> files = {};
  // Files that could not be read, and whose range may include the key.
  uint64_t unread_files = 0;
};

// Adds the answers of `source` to `keys`. An unset `family` means all.
void Probe(Source& source, const std::optional<std::string>& family,
           std::vector<KeyTrace>& keys, ReadLog& log);

}  // namespace trommel::tools::sst
