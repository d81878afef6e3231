#include "tests/core/block/guarded_bytes.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "core/base/bytes.h"

namespace trommel::test {

GuardedBytes::GuardedBytes(size_t capacity)
    : page_bytes_(sysconf(_SC_PAGESIZE)),
      capacity_(DivideRoundingUp(capacity, page_bytes_) * page_bytes_),
      mapping_(static_cast<char*>(mmap(nullptr, capacity_ + 2 * page_bytes_,
                                       PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS,
                                       -1, 0))) {
  if (mapping_ == MAP_FAILED || mprotect(mapping_ + page_bytes_, capacity_,
                                         PROT_READ | PROT_WRITE) != 0) {
    throw std::system_error(errno, std::generic_category(), "guard pages");
  }
}

GuardedBytes::~GuardedBytes() { munmap(mapping_, capacity_ + 2 * page_bytes_); }

std::string_view GuardedBytes::CopyToStart(std::string_view bytes,
                                           size_t offset) {
  char* at = mapping_ + page_bytes_ + offset;
  std::copy(bytes.begin(), bytes.end(), at);
  return {at, bytes.size()};
}

std::string_view GuardedBytes::CopyToEnd(std::string_view bytes) {
  return CopyToStart(bytes, capacity_ - bytes.size());
}

}  // namespace trommel::test
