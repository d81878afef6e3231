// What the structures derive from a key. Saved files depend on the first two
// functions: neither may ever change.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/hash.h"
#include "trommel/filter.h"

namespace trommel::library {

// A key's i-th place among `slots`. Each is mixed afresh: double hashing would
// put a floor under the rate of small, strict filters.
inline uint64_t Position(Key key, uint64_t i, uint64_t slots) {
  return Reduce(Rehash(key.hash(), i), slots);
}

// `bits` is from 0 to 64. Unrelated to the key's positions.
inline uint64_t Fingerprint(Key key, uint32_t bits) {
  return bits == 0 ? 0 : key.hash() >> (64 - bits);
}

struct ByHash {
  bool operator()(Key a, Key b) const { return a.hash() < b.hash(); }
};

void SortAndDropRepeats(std::vector<Key>& keys);

// The keys of `universe` that are not `members`: sorted, and each once.
std::vector<Key> DistinctOthers(std::vector<Key> universe,
                                std::vector<Key> members);

inline constexpr size_t kHashRun = 512;

// Calls visit(const uint64_t* hashes, size_t first, size_t count) for runs of
// `keys`, as the SST kinds' batched calls want them.
template <typename Visit>
void ForEachHashRun(const Key* keys, size_t count, Visit visit) {
  uint64_t hashes[kHashRun];
  for (size_t first = 0; first < count; first += kHashRun) {
    const size_t run = std::min(kHashRun, count - first);
    for (size_t i = 0; i < run; ++i) hashes[i] = keys[first + i].hash();
    visit(hashes, first, run);
  }
}

}  // namespace trommel::library
