// The table under the mutable cuckoo filter.

#include "core/library/parts/cuckoo_table.h"

#include <algorithm>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "tests/core/library/keys.h"

namespace trommel {
namespace {

using library::CuckooTable;
using Hashes = std::vector<uint64_t>;

Hashes RandomHashes(size_t count, uint64_t seed) {
  Hashes hashes(count);
  std::generate(hashes.begin(), hashes.end(), std::mt19937_64(seed));
  return hashes;
}

size_t CountPasses(const CuckooTable& table, const Hashes& hashes) {
  return std::count_if(hashes.begin(), hashes.end(),
                       [&](uint64_t hash) { return table.Contains(hash); });
}

// Returns the hashes before the first that the table refused.
Hashes InsertUntilRefused(CuckooTable& table, Hashes hashes) {
  size_t inserted = 0;
  while (inserted < hashes.size() && table.Insert(hashes[inserted])) ++inserted;
  hashes.resize(inserted);
  return hashes;
}

class CuckooTableTest : public testing::TestWithParam<bool> {
 protected:
  static CuckooTable Empty(uint64_t bucket_count, int fingerprint_bits) {
    return CuckooTable({bucket_count, fingerprint_bits, GetParam()});
  }
};

TEST_P(CuckooTableTest, FillsPast95PercentFromEightBitsUp) {
  for (const auto& [buckets, bits] :
       {std::pair{50'021, 8}, {5003, 12}, {5003, 17}, {5003, 32}}) {
    CuckooTable table = Empty(buckets, bits);
    const Hashes held =
        InsertUntilRefused(table, RandomHashes(4 * buckets, bits));
    EXPECT_GT(held.size(), 0.95 * 4 * buckets) << bits;
    EXPECT_EQ(CountPasses(table, held), held.size()) << bits;
  }
}

TEST_P(CuckooTableTest, RefusedInsertChangesNothingAtAnyWidth) {
  for (int bits = 4; bits <= 32; ++bits) {
    CuckooTable table = Empty(bits, bits);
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

TEST_P(CuckooTableTest, KeepsEightCopiesOfAHash) {
  CuckooTable table = Empty(1000, 12);
  const Hashes held =
      InsertUntilRefused(table, Hashes(9, RandomHashes(1, 1)[0]));
  ASSERT_EQ(held.size(), 8U);
  for (size_t left = 8; left > 0; --left) {
    EXPECT_EQ(table.Count(held[0]), left);
    EXPECT_TRUE(table.Erase(held[0]));
  }
  EXPECT_FALSE(table.Contains(held[0]));
  EXPECT_FALSE(table.Erase(held[0]));
  EXPECT_EQ(table.size(), 0U);
}

TEST_P(CuckooTableTest, CountsALoneBucketOnce) {
  CuckooTable table = Empty(1, 12);
  EXPECT_EQ(InsertUntilRefused(table, Hashes(9, 42)).size(), 4U);
  EXPECT_EQ(table.Count(42), 4U);
}

// With 32 bits, two of these hashes share a fingerprint one time in 100,000.
TEST_P(CuckooTableTest, BehavesAsAMultiset) {
  CuckooTable table = Empty(101, 32);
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

TEST_P(CuckooTableTest, ComesBackFromItsBytes) {
  CuckooTable table = Empty(333, 13);
  const Hashes held = InsertUntilRefused(table, RandomHashes(1000, 6));
  const CuckooTable copy = CuckooTable::FromBytes(table.shape(), table.bytes())
                               .value_or(Empty(1, 4));
  EXPECT_EQ(copy.size(), 1000U);
  EXPECT_EQ(CountPasses(copy, held), 1000U);
}

TEST_P(CuckooTableTest, RefusesBytesOfAnotherShape) {
  const CuckooTable table = Empty(10, 12);
  for (const auto& [buckets, bits] : {std::pair{uint64_t{11}, 12},
                                      {0, 12},
                                      {40, 3},
                                      {3, 40},
                                      {(uint64_t{1} << 62) + 10, 12}}) {
    EXPECT_FALSE(
        CuckooTable::FromBytes({buckets, bits, GetParam()}, table.bytes()))
        << buckets << " buckets of " << bits;
  }
}

INSTANTIATE_TEST_SUITE_P(Buckets, CuckooTableTest, testing::Bool(),
                         [](const auto& test) {
                           return test.param ? "semi_sorted" : "plain";
                         });

}  // namespace
}  // namespace trommel
