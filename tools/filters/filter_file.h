// Reading and replacing filter files.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "tools/common/file_descriptor.h"
#include "trommel/filter.h"

namespace trommel::tools {

struct LoadedFilter {
  std::unique_ptr<Filter> filter;
  uint64_t file_bytes = 0;
};

// "-" is standard input. Throws Error.
LoadedFilter LoadFilterFile(const std::string& path);

// Held from reading a file to replacing it, so that no writer undoes another's
// change. Readers need none: they see the old file or the new one.
class WriteLock {
 public:
  // Waits for its turn. Locks nothing unless `path` is a regular file.
  explicit WriteLock(const std::string& path);

  bool is_held() const { return file_.is_open(); }

 private:
  FileDescriptor file_;
};

// Throws if a filter cannot go to `path`, before the work is done.
void CheckFilterOutput(const std::string& path);

}  // namespace trommel::tools
