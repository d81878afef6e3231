// Prefetching, and the loop behind a batched probe.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace trommel::block {

// Into the second-level cache, which can have more misses in flight.
inline void Prefetch(const char* address) {
  __builtin_prefetch(address, 0, 2);
  // Or GCC finds that a caller which only prefetches has no effect, and drops
  // it.
  asm volatile("");
}

// Calls prefetch(hash) some way ahead of each probe(hash), so that the cache
// misses of different keys overlap.
template <typename PrefetchFor, typename Probe>
void ProbeBatch(const uint64_t* hashes, size_t count, bool* answers,
                PrefetchFor prefetch, Probe probe) {
  constexpr size_t kLead = 32;
  for (size_t i = 0; i < std::min(count, kLead); ++i) prefetch(hashes[i]);
  for (size_t i = 0; i < count; ++i) {
    if (i + kLead < count) prefetch(hashes[i + kLead]);
    answers[i] = probe(hashes[i]);
  }
}

}  // namespace trommel::block
