#include "plugin/filter/size_classes.h"

#include <gtest/gtest.h>

#include <cstdio>
#include <random>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

constexpr size_t kChecksumBytes = 5;
constexpr size_t kNoCap = size_t{1} << 40;

// Four classes for each doubling, as jemalloc has.
size_t QuarterClass(size_t bytes) {
  size_t step = 16;
  while (8 * step < bytes) step *= 2;
  return (bytes + step - 1) / step * step;
}

TEST(SizeClasses, RoundsDownUntilThereIsCreditToRoundUp) {
  plugin::SizeClassRounder rounder(QuarterClass);
  // The classes around 4,500 are 4,096 and 5,120.
  EXPECT_EQ(rounder.Round(4500, kNoCap), 4096 - kChecksumBytes);
  EXPECT_EQ(rounder.Round(4500, kNoCap), 4096 - kChecksumBytes);
  EXPECT_EQ(rounder.Round(4500, 5000), 4096 - kChecksumBytes);
  EXPECT_EQ(rounder.Round(4500, kNoCap), 5120 - kChecksumBytes);
}

TEST(SizeClasses, GathersNoCreditFromBlocksThatMayNotGrow) {
  plugin::SizeClassRounder rounder(QuarterClass);
  for (int i = 0; i < 100; ++i) rounder.Round(4500, 5000);
  EXPECT_EQ(rounder.Round(4500, kNoCap), 4096 - kChecksumBytes);
}

TEST(SizeClasses, FillsClassesAndNeverOverspends) {
  plugin::SizeClassRounder rounder(QuarterClass);
  std::mt19937 random(1);
  size_t asked = 0;
  size_t given = 0;
  for (int i = 0; i < 2000; ++i) {
    const size_t bytes = 1000 + random() % 100000;
    const size_t rounded = rounder.Round(bytes, kNoCap);
    asked += bytes;
    given += rounded;
    ASSERT_LE(QuarterClass(rounded + kChecksumBytes), rounded * 1.015);
    ASSERT_GE(rounded, bytes * 0.79);
    ASSERT_LE(given, asked);
    ASSERT_LT(asked - given, 16384u);
  }
}

TEST(SizeClasses, LeavesSizesAloneWhenNothingIsWasted) {
  plugin::SizeClassRounder rounder([](size_t bytes) { return bytes; });
  for (const size_t bytes : {0, 1, 4500, 1000000}) {
    EXPECT_EQ(rounder.Round(bytes, kNoCap), bytes);
  }
}

struct MemoryUse {
  double stored_bits_per_key;
  double allocated_bits_per_key;
  double fp_rate;
};

MemoryUse MeasureFilters(bool optimize) {
  FilterWriter writer("trommel.bloom:10");
  writer.table.optimize_filters_for_memory = optimize;
  std::mt19937 random(2);
  double keys = 0;
  MemoryUse sum = {0, 0, 0};
  for (int i = 0; i < 100; ++i) {
    const int count = 3000 + static_cast<int>(random() % 12000);
    for (int key = 0; key < count; ++key) {
      writer.builder().AddKey({reinterpret_cast<char*>(&key), sizeof(key)});
    }
    const std::string filter = writer.Finish();
    keys += count;
    sum.stored_bits_per_key += 8.0 * filter.size();
    sum.allocated_bits_per_key +=
        8.0 * plugin::AllocatedBytes(filter.size() + kChecksumBytes);
    sum.fp_rate +=
        count * block::Open(filter).reader->Describe().expected_fp_rate;
  }
  const MemoryUse use = {sum.stored_bits_per_key / keys,
                         sum.allocated_bits_per_key / keys, sum.fp_rate / keys};
  std::printf("optimize=%d: %.2f bits stored, %.2f allocated, rate %.2f%%\n",
              optimize ? 1 : 0, use.stored_bits_per_key,
              use.allocated_bits_per_key, 100 * use.fp_rate);
  return use;
}

// Also run with jemalloc preloaded, where plain sizes take a tenth more.
TEST(SizeClasses, AllocatedMemoryAveragesTheBitsAskedFor) {
  const MemoryUse plain = MeasureFilters(false);
  const MemoryUse optimized = MeasureFilters(true);
  EXPECT_NEAR(optimized.stored_bits_per_key, 10, 0.1);
  EXPECT_NEAR(optimized.allocated_bits_per_key, 10, 0.1);
  EXPECT_LT(optimized.fp_rate, 1.15 * plain.fp_rate);
}

}  // namespace
}  // namespace trommel::test
