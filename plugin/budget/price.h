// From files, their misses and some limits to the price of a bit. These are
// pure functions, which the policy and `trommel advise` share.
//
// Bits grow with the base of allocation.h and wasted reads fall with it, so
// each limit is a bound on the base, and the lowest bound wins.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "plugin/budget/allocation.h"

namespace trommel::plugin {

// trommel:fit wastes this share of lookups.
inline constexpr double kFitWastedReads = 0.005;

// A file as the price sees it. Lookups and misses are shares of all the lookups
// that the priced files serve together.
struct FileDemand {
  Demand demand;
  // The lookups that ask its filter, whether or not it has their key.
  double lookups = 0;
  // These matter only in a block cache.
  double index_bytes = 0;
  double data_bytes = 0;
};

struct Price {
  enum class Limit { kAverage, kRate, kCap, kCache };

  double BitsPerKey(const Demand& demand) const;

  double base = 0;
  // The floor and the ceiling.
  double least_bits = 0;
  double most_bits = kUnlimited;
  // What keeps the base from being higher.
  Limit limit = Limit::kAverage;
};

// The price at which the files average `bits_per_key`.
Price PriceForAverage(const std::vector<FileDemand>& files,
                      double bits_per_key);

// The price at which they waste kFitWastedReads.
Price PriceForRate(const std::vector<FileDemand>& files);

// `rate`, or less, so that the filters add up to at most `bytes`.
Price FitCap(const Price& rate, const std::vector<FileDemand>& files,
             double bytes);

// `price`, or less, so that the blocks which are worth caching fit in a block
// cache that has `bytes` for these files.
Price FitCache(const Price& price, const std::vector<FileDemand>& files,
               double bytes);

}  // namespace trommel::plugin
