// Memory in which a stray read crashes the test.
#pragma once

#include <cstddef>
#include <string_view>

namespace trommel::test {

// Lies between two unreadable pages. Each copy overwrites the last.
class GuardedBytes {
 public:
  explicit GuardedBytes(size_t capacity);
  ~GuardedBytes();
  GuardedBytes(const GuardedBytes&) = delete;
  GuardedBytes& operator=(const GuardedBytes&) = delete;

  std::string_view CopyToStart(std::string_view bytes, size_t offset = 0);
  std::string_view CopyToEnd(std::string_view bytes);

 private:
  size_t page_bytes_;
  size_t capacity_;
  char* mapping_;
};

}  // namespace trommel::test
