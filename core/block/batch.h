// The loop behind a batched probe.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace trommel::block {

// Calls prefetch(hash) some way ahead of each probe(hash), so that the cache
// misses of different keys overlap.
template <typename Prefetch, typename Probe>
void ProbeBatch(const uint64_t* hashes, size_t count, bool* answers,
                Prefetch prefetch, Probe probe) {
  constexpr size_t kLead = 16;
  for (size_t i = 0; i < std::min(count, kLead); ++i) prefetch(hashes[i]);
  for (size_t i = 0; i < count; ++i) {
    if (i + kLead < count) prefetch(hashes[i + kLead]);
    answers[i] = probe(hashes[i]);
  }
}

}  // namespace trommel::block
