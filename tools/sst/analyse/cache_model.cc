// A block stays in an LRU cache for about the same number of lookups after its
// last use as any other, and that lifetime is the one at which the blocks in
// use just fill the cache (Che, Tung and Wang, IEEE JSAC 2002).
//
// RocksDB's cache has two halves. Filter and index blocks enter the upper half
// and age through both. Data blocks enter the lower half.
#include "tools/sst/analyse/cache_model.h"

#include <cmath>

namespace trommel::tools::sst {
namespace {

using Role = BlockGroup::Role;

// What the cache charges beyond a block's bytes: its handle, its parsed form
// and the allocator's rounding. The test Advise.NamesTheSizeThatSuitsTheCache
// measures the reads that this predicts.
constexpr double kChargePerBlock = 190;

double Charge(const BlockGroup& group) {
  return group.bytes + group.blocks * kChargePerBlock;
}

double MissRate(const BlockGroup& group, double lifetime) {
  if (group.pinned || group.blocks == 0) return 0;
  return std::exp(-lifetime * group.requests / group.blocks);
}

// The lifetime, in lookups, at which `bytes_used` reaches `capacity`.
template <typename BytesUsed>
double LifetimeThatFills(double capacity, BytesUsed bytes_used) {
  double low = 1e-3;
  double high = 1e18;
  while (high > 1.0001 * low) {
    const double middle = std::sqrt(low * high);
    (bytes_used(middle) > capacity ? high : low) = middle;
  }
  return low;
}

}  // namespace

CacheMisses PredictMisses(const std::vector<BlockGroup>& groups,
                          double cache_bytes) {
  const auto bytes_used = [&](double upper, double lower, bool with_pinned) {
    double bytes = 0;
    for (const BlockGroup& group : groups) {
      if (group.pinned && !with_pinned) continue;
      const double lifetime = group.role == Role::kData ? lower : upper + lower;
      bytes += Charge(group) * (1 - MissRate(group, lifetime));
    }
    return bytes;
  };
  const double unpinned_bytes = cache_bytes - bytes_used(0, 0, true);
  const double upper = LifetimeThatFills(
      std::fmin(cache_bytes / 2, unpinned_bytes),
      [&](double lifetime) { return bytes_used(lifetime, 0, false); });
  const double lower = LifetimeThatFills(cache_bytes, [&](double lifetime) {
    return bytes_used(upper, lifetime, true);
  });

  CacheMisses misses;
  for (const BlockGroup& group : groups) {
    if (group.role == Role::kData) continue;
    (group.role == Role::kFilter ? misses.filter : misses.index) +=
        group.requests * MissRate(group, upper + lower);
  }
  return misses;
}

}  // namespace trommel::tools::sst
