// How tightly a ribbon is packed, and the false-positive rate that results.
#pragma once

#include <cstddef>

namespace trommel::block::ribbon {

// As for a Bloom filter's one cache line: below it, headers would eat the bits.
inline constexpr size_t kMinPayloadBytes = 64;

// None of this is part of the format: a reader finds what it needs in the
// payload.
struct Tuning {
  // The size of a layer that is given this many keys.
  size_t LayerBlocks(size_t keys) const;

  // The most pivots that may lie at or after a row's start. An absent key's row
  // is in the span of the others, and so passes whatever the result bits, with
  // a chance of about 2^(max_depth - 62).
  // To measure: trommel-microbench --benchmark_filter=model/ribbon-floor
  size_t max_depth;
  unsigned bucket_shift;
  // A layer gets this many more keys than slots, so that few slots stay free.
  size_t overload_per_mille;
};

Tuning TuningFor(size_t entries, size_t bytes);

// The mean result bits of a slot, in a payload of this size.
double ModelResultBits(size_t entries, size_t bytes);

// As Kind::fp_rate.
double ModelFpRate(size_t entries, size_t bytes);

}  // namespace trommel::block::ribbon
