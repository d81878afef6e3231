// Checks that no filter hides a key of its own file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

struct LostKey {
  std::string bytes;
  bool is_prefix = false;
};

struct FileVerdict {
  static constexpr size_t kMaxExamples = 10;

  std::string path;
  // Distinct ones, deleted keys included.
  uint64_t keys_checked = 0;
  uint64_t prefixes_checked = 0;
  // Times that a filter denied one of them.
  uint64_t lost = 0;
  std::vector<LostKey> lost_examples = {};
  // What could not be checked, and why.
  std::vector<std::string> unchecked = {};
};

struct Verification {
  // The files whose checksums are right. The others are problems.
  std::vector<FileVerdict> files;
  std::vector<Problem> problems;
};

// Streams each file once, `threads` files at a time, and adds to
// `verification`.
void Verify(const Source& source, size_t threads, Verification& verification);

}  // namespace trommel::tools::sst
