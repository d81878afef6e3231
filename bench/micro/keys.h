// The keys that the policy benchmarks add and look up.
#pragma once

#include <rocksdb/slice.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/hash.h"
#include "plugin/rocksdb_version.h"

namespace trommel::micro {

// A filter of n keys holds those numbered 0 to n - 1, and so none from here on.
inline constexpr uint64_t kFirstAbsentKey = uint64_t{1} << 40;

// Keys are made a few at a time, off the clock. So they are in cache, as in a
// database, and they never recur for a branch predictor to learn.
class KeyChunk {
 public:
  static constexpr size_t kKeys = 4096;

  void Set(size_t i, uint64_t number) { keys_[i] = {Mix(number), 0, number}; }

  void SetFrom(uint64_t first_number) {
    for (size_t i = 0; i < kKeys; ++i) Set(i, first_number + i);
  }

  rocksdb::Slice operator[](size_t i) const {
    return {reinterpret_cast<const char*>(keys_[i].data()), sizeof(Key)};
  }

 private:
  using Key = std::array<uint64_t, 3>;

  std::vector<Key> keys_ = std::vector<Key>(kKeys);
};

}  // namespace trommel::micro
