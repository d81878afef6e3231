// Control over this program's operator new.
#pragma once

#include <cstddef>

namespace trommel::test {

// While it lives, this thread's allocations fail after the first `allowed`.
class MemoryShortage {
 public:
  explicit MemoryShortage(long allowed);
  ~MemoryShortage();

  // Whether an allocation has failed yet.
  static bool Felt();
};

// While it lives, allocations of exactly `bytes` fail, on every thread.
class SizeShortage {
 public:
  explicit SizeShortage(size_t bytes);
  ~SizeShortage();
};

// This thread's latest allocation of 4 KB or more.
char* LastLargeAllocation();

}  // namespace trommel::test
