// The pure functions from files and limits to a price.
#include "plugin/budget/price.h"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace trommel::plugin {
namespace {

// A file that every lookup which meets it misses.
FileDemand Missed(double entries, double misses) {
  return {{entries, misses}, misses};
}

double TotalBytes(const Price& price, const std::vector<FileDemand>& files) {
  double bytes = 0;
  for (const FileDemand& file : files) {
    bytes += file.demand.entries * price.BitsPerKey(file.demand) / 8;
  }
  return bytes;
}

TEST(Price, GivesRunsMonkeysBitsForAnAverage) {
  const std::vector<FileDemand> runs = {Missed(90, 1), Missed(9, 1),
                                        Missed(1, 1)};
  const Price price = PriceForAverage(runs, 10);
  // The last run has 10 - 0.09 * log2(10) - 0.01 * log2(90).
  EXPECT_NEAR(price.BitsPerKey(runs[0].demand), 9.636, 0.001);
  EXPECT_NEAR(price.BitsPerKey(runs[1].demand), 9.636 + std::log2(10), 0.001);
}

TEST(Price, KeepsTheAverageWhenFilesAreHeldToTheFloorAndCeiling) {
  const std::vector<FileDemand> files = {Missed(100, 0), Missed(899, 1),
                                         Missed(1, 1e9)};
  const Price price = PriceForAverage(files, 10);
  EXPECT_EQ(price.BitsPerKey(files[0].demand), 4);
  EXPECT_EQ(price.BitsPerKey(files[2].demand), 24);
  EXPECT_NEAR(TotalBytes(price, files), 1250, 1e-6);
}

TEST(Price, MeetsTheRateWithAPerfectFiltersBitsAndLittleMore) {
  const std::vector<FileDemand> files = {Missed(1e6, 1), Missed(1e6, 0)};
  const Price price = PriceForRate(files);
  EXPECT_NEAR(price.BitsPerKey(files[0].demand), std::log2(200) + 0.15, 0.1);
  EXPECT_EQ(price.BitsPerKey(files[1].demand), 4);
  EXPECT_EQ(price.limit, Price::Limit::kRate);
}

TEST(Price, LowersTheFloorForACapBeforeItLowersTheBase) {
  const std::vector<FileDemand> files = {Missed(8e6, 1), Missed(8e6, 0)};
  const Price rate = PriceForRate(files);
  EXPECT_EQ(FitCap(rate, files, 13e6).limit, Price::Limit::kRate);
  for (const double cap : {10e6, 4e6}) {
    const Price price = FitCap(rate, files, cap);
    EXPECT_EQ(price.limit, Price::Limit::kCap);
    EXPECT_NEAR(TotalBytes(price, files), cap, 1);
    EXPECT_EQ(price.base == rate.base, cap == 10e6);
    EXPECT_EQ(price.BitsPerKey(files[1].demand) < 1, cap == 4e6);
  }
}

TEST(Price, FitsOnlyTheFiltersInUseIntoACache) {
  const std::vector<FileDemand> files = {Missed(8e6, 1), Missed(80e6, 1e-6)};
  const Price rate = PriceForRate(files);
  EXPECT_EQ(FitCache(rate, files, 12e6).limit, Price::Limit::kRate);
  const Price price = FitCache(rate, files, 5e6);
  EXPECT_EQ(price.limit, Price::Limit::kCache);
  EXPECT_NEAR(price.BitsPerKey(files[0].demand), 4.2, 0.4);
}

TEST(Price, LeavesRoomInACacheForTheBlocksThatFoundKeysUse) {
  const std::vector<FileDemand> alone = {Missed(8e6, 1)};
  const Price rate = PriceForRate(alone);
  const auto bits_lost = [&](double index_bytes, double data_bytes) {
    const FileDemand found = {{1, 0}, 1, index_bytes, data_bytes};
    return FitCache(rate, alone, 8e6).base -
           FitCache(rate, {alone[0], found}, 8e6).base;
  };
  // One bit per key is a million bytes.
  EXPECT_NEAR(bits_lost(2e6, 0), 2, 0.01);
  EXPECT_NEAR(bits_lost(0, 1e5), 0.1, 0.01);
  // Of much data, only the hottest part is worth more than filters.
  EXPECT_NEAR(bits_lost(0, 1e12), 2, 1);
}

}  // namespace
}  // namespace trommel::plugin
