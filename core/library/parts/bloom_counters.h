// A Bloom filter of counters, under the counting and spectral filters.
#pragma once

#include <cstdint>

#include "core/library/parts/envelope.h"
#include "core/library/parts/packed_array.h"
#include "trommel/filter.h"
#include "trommel/sizing.h"

namespace trommel::library {

// Counters widen as needed up to `max_width` bits. One that is full at that
// width has lost count, and so is never lowered again.
class BloomCounters {
 public:
  static constexpr uint32_t kFirstWidth = 4;

  BloomCounters(BloomShape shape, uint32_t max_width);

  // The lowest of the key's counters.
  uint64_t Count(Key key) const;
  void AddToAll(Key key, uint64_t copies);
  // Raises no counter further than Count needs.
  void AddToLowest(Key key, uint64_t copies);
  // Undoes AddToAll. False if Count is below `copies`.
  bool Subtract(Key key, uint64_t copies);
  void UnionWith(const BloomCounters& other);

  FilterDescription Describe() const;
  void Write(FileWriter& out) const;
  static BloomCounters Read(FileReader& in, uint32_t max_width);

 private:
  BloomCounters(BloomShape shape, uint32_t max_width, PackedArray counters);
  void Add(uint64_t slot, uint64_t copies);

  BloomShape shape_;
  uint64_t full_;
  PackedArray counters_;
};

}  // namespace trommel::library
