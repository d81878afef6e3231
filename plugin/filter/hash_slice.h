// Hashing RocksDB's keys.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/hash.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Up to this length the hash needs so few registers that none has to be saved.
// Functions called for every key leave longer ones to another function.
inline constexpr size_t kShortKeyBytes = 32;

inline uint64_t HashSlice(const rocksdb::Slice& key) {
  return HashKey({key.data(), key.size()});
}

[[gnu::noinline, gnu::flatten]] inline uint64_t HashOutOfLine(
    const rocksdb::Slice& key) {
  return HashSlice(key);
}

// HashSlice, with only the code for short keys inlined.
inline uint64_t HashUsuallyShort(const rocksdb::Slice& key) {
  return __builtin_expect(key.size() <= kShortKeyBytes, 1) ? HashSlice(key)
                                                           : HashOutOfLine(key);
}

}  // namespace trommel::plugin
