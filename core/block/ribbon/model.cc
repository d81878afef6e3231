#include "core/block/ribbon/model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/block/ribbon/shape.h"

namespace trommel::block::ribbon {

size_t Tuning::LayerBlocks(size_t keys) const {
  const size_t slots = keys * 1000 / (1000 + overload_per_mille);
  return std::clamp<size_t>(slots / kBlockSlots, 1, UINT32_MAX);
}

// More overload leaves fewer slots free, but bumps more keys, and a bumped key
// is slower to probe. To measure the bucket sizes and overloads:
//   trommel-microbench --benchmark_filter=model/ribbon-tuning
Tuning TuningFor(size_t entries, size_t bytes) {
  const size_t bits =
      std::min(kMaxResultBits, (bytes * 8 + entries / 2) / entries);
  // This depth adds under 1% to the false-positive rate. A shallower band needs
  // finer buckets to stay full.
  const size_t max_depth = std::min<size_t>(48, 55 - bits);
  // So does a small filter, where one wholly bumped bucket would be felt.
  if (max_depth >= 46) return {max_depth, entries < 32'768 ? 3U : 4U, 42};
  if (max_depth >= 37) return {max_depth, 3, 42 + 2 * (45 - max_depth)};
  return {max_depth, 2, 55 + 4 * (36 - max_depth)};
}

// Fitted to builds: the header and rounding take about 6 bytes and 8 slots, and
// free slots and bucket codes 0.7% of the rest, or more above 24 bits. To
// measure: trommel-microbench --benchmark_filter=model/ribbon-waste
double ModelResultBits(size_t entries, size_t bytes) {
  const auto keys = static_cast<double>(entries);
  const double bits =
      8.0 * static_cast<double>(std::max(bytes, kMinPayloadBytes) - 6);
  const double stored = std::min(bits / (keys + 8), 33.0);
  const double shallow = std::max(0.0, std::min(stored, 32.0) - 22);
  const double waste =
      0.016 + stored * (0.005 + 0.0016 * std::exp2(shallow / 2.7));
  return std::clamp(stored - waste, 0.0, 32.0);
}

double ModelFpRate(size_t entries, size_t bytes) {
  const double result_bits = ModelResultBits(entries, bytes);
  const double whole = std::floor(result_bits);
  return std::exp2(-whole) * (1 - (result_bits - whole) / 2);
}

}  // namespace trommel::block::ribbon
