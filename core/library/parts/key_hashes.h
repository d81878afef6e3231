// What the structures derive from a key. Saved files depend on the first two
// functions: neither may ever change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/hash.h"
#include "core/block/reader.h"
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

void ProbeBlock(const block::Reader& reader, const Key* keys, size_t count,
                bool* answers);

}  // namespace trommel::library
