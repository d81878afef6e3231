// Trommel's filters beside RocksDB's own, each built and probed here.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <string>

#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

struct Measured {
  double bits_per_key;
  double passes;
};

// Sums over `filters` filters of `keys` keys, each asked about `probes` others.
Measured Measure(const std::string& policy, uint64_t filters, uint64_t keys,
                 uint64_t probes) {
  FilterWriter writer(policy);
  // Or the built-in Ribbon would take this for a flush, and build a Bloom.
  writer.context.level_at_creation = 3;
  uint64_t number = 0;
  const rocksdb::Slice key(reinterpret_cast<const char*>(&number),
                           sizeof(number));
  uint64_t bytes = 0;
  uint64_t passes = 0;
  for (uint64_t filter = 0; filter < filters; ++filter) {
    const std::unique_ptr<rocksdb::FilterBitsBuilder> builder(
        writer.policy->GetBuilderWithContext(writer.context));
    for (uint64_t i = 0; i < keys; ++i, ++number) builder->AddKey(key);
    std::unique_ptr<const char[]> owner;
    const rocksdb::Slice block = builder->Finish(&owner);
    bytes += block.size();
    const auto reader = writer.Read(block);
    for (uint64_t i = 0; i < probes; ++i, ++number) {
      passes += reader->MayMatch(key) ? 1 : 0;
    }
  }
  return {8.0 * bytes / (filters * keys), static_cast<double>(passes)};
}

TEST(Bloom, IsWrongNoMoreOftenThanRocksDbs) {
  for (const auto& [bits, probes] :
       {std::pair{"5", 200'000}, {"10", 2'000'000}, {"16", 4'000'000}}) {
    SCOPED_TRACE(bits);
    const std::string suffix = std::string(":") + bits;
    const Measured ours = Measure("trommel.bloom" + suffix, 1, 200'000, probes);
    const Measured theirs = Measure("bloomfilter" + suffix, 1, 200'000, probes);
    EXPECT_NEAR(ours.bits_per_key, theirs.bits_per_key, 0.01);
    ASSERT_GT(theirs.passes, 2000);
    // Four standard deviations of the difference (99.99%), and 2% for how one
    // filter differs from the next. The layouts are alike, so a much lower
    // count would be an error too.
    EXPECT_NEAR(ours.passes, theirs.passes,
                4 * std::sqrt(2 * theirs.passes) + 0.02 * theirs.passes);
  }
}

// A partition holds about 3,000 keys.
TEST(Ribbon, IsWrongLessOftenThanRocksDbsInAPartitionOfTheSameSize) {
  const Measured theirs = Measure("ribbonfilter:10", 64, 3000, 50'000);
  const Measured ours =
      Measure("trommel.ribbon:" + std::to_string(theirs.bits_per_key), 64, 3000,
              50'000);
  EXPECT_NEAR(theirs.bits_per_key, 7, 0.2);
  EXPECT_NEAR(ours.bits_per_key, theirs.bits_per_key, 0.01);
  const double error = 4 * std::sqrt(2 * theirs.passes);
  EXPECT_LT(ours.passes, theirs.passes - error);
  EXPECT_GT(ours.passes, 64 * 50'000 * std::exp2(-ours.bits_per_key) - error);
}

}  // namespace
}  // namespace trommel::test
