// Checks that no filter hides a key of its own file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

struct LostKey {
  std::string bytes;
  bool is_prefix = false;
};

struct FileVerdict {
  static constexpr size_t kMaxExamples = 10;

  void RecordLost(std::string_view bytes, bool is_prefix) {
    if (lost++ < kMaxExamples) {
      lost_examples.push_back({std::string(bytes), is_prefix});
    }
  }

  std::string path;
  // Distinct ones, deleted keys included.
  uint64_t keys_checked = 0;
  uint64_t prefixes_checked = 0;
  // Times that a filter denied one of them.
  uint64_t lost = 0;
  std::vector<LostKey> lost_examples = {};
  // Known faults of RocksDB that explain some of them.
  std::vector<std::string> causes = {};
  // What could not be checked, and why.
  std::vector<std::string> unchecked = {};
};

// Streams each file once, `threads` files at a time. Adds a verdict for each
// file whose checksums are right; the others become problems.
void Verify(Source& source, size_t threads, std::vector<FileVerdict>& verdicts,
            ReadLog& log);

}  // namespace trommel::tools::sst
