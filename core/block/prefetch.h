// Prefetching.
#pragma once

namespace trommel::block {

// Into the second-level cache, which can have more misses in flight.
inline void Prefetch(const void* address) {
  __builtin_prefetch(address, 0, 2);
  // Or GCC finds that a caller which only prefetches has no effect, and drops
  // it.
  asm volatile("");
}

// A block has no alignment, so any 64 bytes of it may lie in two cache lines.
inline void Prefetch64Bytes(const char* first) {
  Prefetch(first);
  Prefetch(first + 63);
}

}  // namespace trommel::block
