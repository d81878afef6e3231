#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <set>
#include <string>

#include "core/block/cuckoo/model.h"
#include "core/block/cuckoo/table.h"
#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

using block::cuckoo::Table;

class CuckooTable : public testing::TestWithParam<bool> {
 protected:
  static Table Empty(uint64_t bucket_count, int fingerprint_bits) {
    return Table({bucket_count, fingerprint_bits, GetParam()});
  }
};

TEST_P(CuckooTable, FillsPast95PercentFromEightBitsUp) {
  for (const auto& [buckets, bits] :
       {std::pair{50'021, 8}, {5003, 12}, {5003, 17}, {5003, 32}}) {
    Table table = Empty(buckets, bits);
    const Hashes held =
        InsertUntilRefused(table, RandomHashes(4 * buckets, bits));
    EXPECT_GT(held.size(), 0.95 * 4 * buckets) << bits;
    EXPECT_EQ(CountPasses(table, held), held.size()) << bits;
  }
}

TEST_P(CuckooTable, RefusedInsertChangesNothingAtAnyWidth) {
  for (int bits = 4; bits <= 32; ++bits) {
    Table table = Empty(bits, bits);
    Hashes held;
    for (const uint64_t hash : RandomHashes(5 * bits, bits)) {
      const std::string before(table.bytes());
      if (table.Insert(hash)) {
        held.push_back(hash);
      } else {
        ASSERT_EQ(table.bytes(), before) << bits;
      }
    }
    EXPECT_GT(held.size(), 3U * bits);
    EXPECT_LE(held.size(), 4U * bits);
    EXPECT_EQ(table.size(), held.size());
    for (const uint64_t hash : held) ASSERT_TRUE(table.Erase(hash)) << bits;
    EXPECT_EQ(table.bytes(), Empty(bits, bits).bytes());
  }
}

TEST_P(CuckooTable, KeepsEightCopiesOfAHash) {
  Table table = Empty(1000, 12);
  const Hashes held =
      InsertUntilRefused(table, Repeated(RandomHashes(1, 1), 9));
  ASSERT_EQ(held.size(), 8U);
  for (size_t left = 8; left > 0; --left) {
    EXPECT_EQ(table.Count(held[0]), left);
    EXPECT_TRUE(table.Erase(held[0]));
  }
  EXPECT_FALSE(table.Contains(held[0]));
  EXPECT_FALSE(table.Erase(held[0]));
  EXPECT_EQ(table.size(), 0U);
}

TEST_P(CuckooTable, CountsALoneBucketOnce) {
  Table table = Empty(1, 12);
  EXPECT_EQ(InsertUntilRefused(table, Repeated({42}, 9)).size(), 4U);
  EXPECT_EQ(table.Count(42), 4U);
}

// With 32 bits, two of these hashes share a fingerprint one time in 100,000.
TEST_P(CuckooTable, BehavesAsAMultiset) {
  Table table = Empty(101, 32);
  std::multiset<uint64_t> expected;
  const Hashes hashes = RandomHashes(300, 2);
  std::mt19937_64 random(3);
  for (int step = 0; step < 10'000; ++step) {
    const uint64_t hash = hashes[random() % hashes.size()];
    if (random() % 9 < 4) {
      if (table.Insert(hash)) expected.insert(hash);
    } else {
      const auto found = expected.find(hash);
      ASSERT_EQ(table.Erase(hash), found != expected.end());
      if (found != expected.end()) expected.erase(found);
    }
    ASSERT_EQ(table.Count(hash), expected.count(hash));
    ASSERT_EQ(table.Contains(hash), expected.count(hash) > 0);
    ASSERT_EQ(table.size(), expected.size());
  }
}

// The formula is from Fan, Andersen, Kaminsky and Mitzenmacher (CoNEXT 2014).
TEST_P(CuckooTable, RateFollowsTheLoad) {
  constexpr size_t kProbes = 500'000;
  const Hashes absent = RandomHashes(kProbes, 4);
  for (const auto& [bits, keys] : {std::pair{8, 20'000}, {11, 38'000}}) {
    Table table = Empty(10'000, bits);
    InsertUntilRefused(table, RandomHashes(keys, 5));
    const double load = keys / 40'000.0;
    const double rate = 1 - std::pow(1 - std::ldexp(1, -bits), 2 * 4 * load);
    EXPECT_NEAR(CountPasses(table, absent), rate * kProbes,
                Tolerance(rate * kProbes));
    EXPECT_NEAR(block::cuckoo::FpRate(keys, table.shape()), rate, 0.01 * rate);
  }
}

TEST_P(CuckooTable, ComesBackFromItsBytes) {
  Table table = Empty(333, 13);
  const Hashes held = InsertUntilRefused(table, RandomHashes(1000, 6));
  const Table copy =
      Table::FromBytes(table.shape(), table.bytes()).value_or(Empty(1, 4));
  EXPECT_EQ(copy.size(), 1000U);
  EXPECT_EQ(CountPasses(copy, held), 1000U);
}

TEST_P(CuckooTable, RefusesBytesOfAnotherShape) {
  const Table table = Empty(10, 12);
  for (const auto& [buckets, bits] : {std::pair{uint64_t{11}, 12},
                                      {0, 12},
                                      {40, 3},
                                      {3, 40},
                                      {(uint64_t{1} << 62) + 10, 12}}) {
    EXPECT_FALSE(Table::FromBytes({buckets, bits, GetParam()}, table.bytes()))
        << buckets << " buckets of " << bits;
  }
}

INSTANTIATE_TEST_SUITE_P(Buckets, CuckooTable, testing::Bool(),
                         [](const auto& test) {
                           return test.param ? "semi_sorted" : "plain";
                         });

}  // namespace
}  // namespace trommel::test
