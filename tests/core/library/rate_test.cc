// The rate that was asked for, and the rate that is reported, where averages
// mislead: in tiny filters, and with repeated keys.

#include <cmath>
#include <memory>

#include "tests/core/library/keys.h"
#include "tests/core/library/samples.h"

namespace trommel {
namespace {

// The invertible table's rate is that of a failed listing.
std::vector<FilterType> TypesSizedByRate() {
  std::vector<FilterType> types = AllFilterTypes();
  types.erase(
      std::find(types.begin(), types.end(), FilterType::kInvertibleTable));
  return types;
}

TEST(TinyFilters, LetThroughNoMoreThanTheirRate) {
  constexpr double kRate = 1e-4;
  for (const FilterType type : TypesSizedByRate()) {
    for (const uint64_t count : {1, 2, 3, 5, 12}) {
      EXPECT_LE(MeasuredRate(*Sample(type, count, kRate)),
                kRate + RateMargin(kRate))
          << FilterTypeName(type) << " of " << count;
    }
  }
}

// Such rates are too low to measure. A Bloom filter's is exactly its share of
// set bits to the power of its hashes, and those bits end its file.
double RateBySavedBits(const BloomFilter& filter) {
  const BloomShape shape = filter.shape();
  const std::string file = filter.Save();
  const size_t end = file.size() - 8;
  double set = 0;
  for (size_t i = end - (shape.slots + 7) / 8; i < end; ++i) {
    set += __builtin_popcount(static_cast<uint8_t>(file[i]));
  }
  return std::pow(set / shape.slots, shape.hashes);
}

TEST(TinyFilters, MeetAStrictRateWhicheverKeysTheyHold) {
  constexpr double kRate = 1e-7;
  for (const uint64_t count : {1, 2, 3, 10, 50}) {
    for (const BloomShape shape :
         {OptimalBloomShape(count, kRate),
          BloomShapeForHashes(count, kRate, 16),
          CompressedBloomFilter::ShapeFor(count, kRate)}) {
      double worst = 0;
      for (uint64_t trial = 0; trial < 200; ++trial) {
        BloomFilter filter(shape);
        InsertAll(filter, NumberKeys(count, trial << 20));
        worst = std::max(worst, RateBySavedBits(filter));
      }
      EXPECT_LE(worst, 1.05 * kRate)
          << count << " keys, " << shape.hashes << " hashes";
      // Nor is the filter much larger than it must be.
      EXPECT_GE(worst, kRate / 20)
          << count << " keys, " << shape.hashes << " hashes";
    }
  }
}

TEST(TinyFilters, OfEachStaticKindMeetTheirRateWhicheverKeysTheyHold) {
  for (const char* kind : {"bloom", "cuckoo", "cuckoo-semi-sorted", "ribbon"}) {
    for (uint64_t count = 1; count < 400; count += 1 + count / 16) {
      for (const double rate : {1e-3, 1e-7}) {
        const std::vector<Key> keys = NumberKeys(count, count << 20);
        StaticFilter::Builder builder(kind);
        builder.AddBatch(keys.data(), keys.size());
        const StaticFilter filter = builder.BuildForFpRate(rate);
        ASSERT_EQ(CountLost(filter, keys), 0U);
        EXPECT_LE(filter.FpRate(), 1.05 * rate) << kind << " of " << count;
        if (rate == 1e-3 && count % 32 == 1)
          ExpectRate(filter, filter.FpRate());
      }
    }
  }
}

TEST(RepeatedKeys, LeaveTheReportedRateEqualToTheMeasuredOne) {
  const std::vector<Key> keys = NumberKeys(500);
  for (const FilterType type : AllFilterTypes()) {
    const std::unique_ptr<MutableFilter> filter =
        EmptySample(type, type == FilterType::kCuckoo ? 4000 : 500, 0.05);
    if (filter == nullptr) continue;
    SCOPED_TRACE(FilterTypeName(type));
    InsertAll(*filter, keys);
    const double once = filter->FpRate();
    for (int copy = 0; copy < 2; ++copy) InsertAll(*filter, keys);
    EXPECT_DOUBLE_EQ(filter->FpRate(), once);
    ExpectRate(*filter, filter->FpRate());
  }
}

TEST(RepeatedKeys, CountOnceInACuckooFilterInEitherBucket) {
  for (const uint64_t buckets : {1, 2, 3, 50}) {
    for (const bool semi_sorted : {false, true}) {
      CuckooFilter filter(CuckooFilter::Shape{buckets, 4, semi_sorted});
      for (const Key key : NumberKeys(buckets)) {
        for (int copy = 0; copy < 6 && filter.TryInsert(key); ++copy) {
        }
      }
      ExpectRate(CuckooFilter::Load(filter.Save()), filter.FpRate());
    }
  }
}

TEST(RepeatedKeys, CountOnceAcrossTheLevelsOfAnAttenuatedFilter) {
  AttenuatedBloomFilter filter(4, 2000, 0.04);
  for (const Key key : NumberKeys(2000)) {
    for (const uint32_t hops : {0, 2, 3}) filter.Insert(key, hops);
  }
  ExpectRate(filter, filter.FpRate());
  for (const Key key : NumberKeys(2000, 1000)) filter.Insert(key, 1);
  ExpectRate(filter, filter.FpRate());
}

}  // namespace
}  // namespace trommel
