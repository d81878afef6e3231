#include "plugin/budget/price.h"

#include <algorithm>
#include <cmath>

namespace trommel::plugin {
namespace {

// Lookups may move to a file, whose bits are fixed for its life. With these it
// still rejects 15 misses in 16.
constexpr double kFloorBits = 4;
// When memory is short. Such a filter rejects one miss in nine, which is enough
// to show the sampler that lookups have begun to miss there.
constexpr double kBareBits = 0.25;
// A file with this many bits over the usual wastes under 1/16,000 as much for
// each miss, so more would buy nothing that could be measured.
constexpr double kMostExtraBits = 14;

// A ribbon stores about 1.5% more than its rate needs. Between whole numbers of
// bits it mixes two widths, which lets through 4% more on average.
double RibbonFpRate(double bits_per_key) {
  return std::min(1.0, 1.04 * std::exp2(-bits_per_key / 1.015));
}

// The files, with the logarithms that every step of a search would take again.
class Market {
 public:
  explicit Market(const std::vector<FileDemand>& files) : files_(files) {
    logs_.reserve(files.size());
    for (const FileDemand& file : files) {
      logs_.push_back(file.demand.LogMissesPerKey());
    }
  }

  // Adds up `term(file, its bits per key at this price)`.
  template <typename Term>
  double Sum(const Price& price, Term term) const {
    double sum = 0;
    for (size_t i = 0; i < files_.size(); ++i) {
      sum += term(files_[i], std::clamp(price.base + logs_[i], price.least_bits,
                                        price.most_bits));
    }
    return sum;
  }

 private:
  const std::vector<FileDemand>& files_;
  std::vector<double> logs_;
};

double FilterBytes(const FileDemand& file, double bits_per_key) {
  return file.demand.entries * bits_per_key / 8;
}

// The best price, no higher than `price`, that `fits`. The floor gives way
// first, since its bits buy nothing today, and then the base falls.
template <typename Fits>
Price Lowered(const Price& price, Price::Limit limit, Fits fits) {
  if (fits(price)) return price;
  const auto at = [&](double step) {
    return Price{
        std::min(price.base, step),
        std::clamp(kBareBits + step - price.base, kBareBits, price.least_bits),
        price.most_bits, limit};
  };
  return at(HighestBase([&](double step) { return fits(at(step)); }));
}

// The bytes of the file's blocks that save more reads in a cache than as many
// bytes of larger filters would.
double WorthCaching(const FileDemand& file, double bits_per_key,
                    const Price& price) {
  const double reads_per_byte = 8 * std::log(2.0) * std::exp2(-price.base);
  // Without its index in the cache, each false positive costs two reads.
  const auto if_worth = [&](double reads, double bytes) {
    return reads > 2 * reads_per_byte * bytes ? bytes : 0;
  };
  const double found = file.lookups - file.demand.misses;
  const double reads = found + file.demand.misses * RibbonFpRate(bits_per_key);
  // The keys that are found are taken to follow Zipf's law. Then the x-th byte
  // of cached data serves 1 / (x ln(blocks)) of them, for some 20,000 blocks.
  constexpr double kLogOfBlocks = 10;
  return if_worth(file.lookups, FilterBytes(file, bits_per_key)) +
         if_worth(reads, file.index_bytes) +
         std::min(file.data_bytes, found / kLogOfBlocks / reads_per_byte);
}

}  // namespace

double Price::BitsPerKey(const Demand& demand) const {
  return std::clamp(base + demand.LogMissesPerKey(), least_bits, most_bits);
}

Price PriceForAverage(const std::vector<FileDemand>& files,
                      double bits_per_key) {
  const Market market(files);
  Price price = {0, std::min(kFloorBits, bits_per_key / 2),
                 bits_per_key + kMostExtraBits, Price::Limit::kAverage};
  price.base = HighestBase([&](double base) {
    price.base = base;
    return market.Sum(price, [&](const FileDemand& file, double bits) {
      return FilterBytes(file, bits - bits_per_key);
    }) <= 0;
  });
  return price;
}

Price PriceForRate(const std::vector<FileDemand>& files) {
  const Market market(files);
  Price price = {0, kFloorBits, kMostExtraBits - std::log2(kFitWastedReads),
                 Price::Limit::kRate};
  price.base = HighestBase([&](double base) {
    price.base = base;
    return market.Sum(price, [](const FileDemand& file, double bits) {
      return file.demand.misses * RibbonFpRate(bits);
    }) >= kFitWastedReads;
  });
  return price;
}

Price FitCap(const Price& rate, const std::vector<FileDemand>& files,
             double bytes) {
  const Market market(files);
  return Lowered(rate, Price::Limit::kCap, [&](const Price& price) {
    return market.Sum(price, FilterBytes) <= bytes;
  });
}

Price FitCache(const Price& price, const std::vector<FileDemand>& files,
               double bytes) {
  // The rest is for the cache's own records, for the blocks that pass through
  // it, and for growth until the files are next rewritten.
  constexpr double kUsableShare = 0.82;
  const Market market(files);
  return Lowered(price, Price::Limit::kCache, [&](const Price& lower) {
    return market.Sum(lower, [&](const FileDemand& file, double bits) {
      return WorthCaching(file, bits, lower);
    }) <= kUsableShare * bytes;
  });
}

}  // namespace trommel::plugin
