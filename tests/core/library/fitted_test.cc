// Measures again the constants that the library's sizes rest on, and prints
// what it finds: library_test --gtest_filter='Fitted.*'

#include <algorithm>
#include <cstdio>
#include <string>

#include "core/library/parts/retrieval.h"
#include "tests/core/library/keys.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/invertible_bloom_table.h"

namespace trommel {
namespace {

TEST(Fitted, CuckooLoadAtTheFirstRefusal) {
  for (const uint64_t capacity : {10, 100, 1000, 30000}) {
    double lowest = 1;
    const CuckooFilter::Shape shape = CuckooFilter::ShapeFor(capacity, 0.2);
    for (uint64_t trial = 0; trial <= 20000 / capacity; ++trial) {
      CuckooFilter filter(shape);
      for (uint64_t key = trial << 32; filter.TryInsert(NumberKey(key));) ++key;
      lowest = std::min(lowest, filter.load());
    }
    const double planned = capacity / (4.0 * shape.buckets);
    std::printf("%6d keys: planned load %.3f, lowest at a refusal %.3f\n",
                static_cast<int>(capacity), planned, lowest);
    EXPECT_GE(lowest, planned);
    if (capacity >= 1000) {
      EXPECT_LE(lowest, planned + 0.1);
    }
  }
}

TEST(Fitted, RetrievalSlotsThatAreNeeded) {
  for (const uint64_t count : {1000, 10000, 50000}) {
    std::vector<library::Retrieval::Entry> entries;
    for (const Key key : NumberKeys(count)) entries.emplace_back(key, 1);
    // From no spare slots, it adds a few at a time until it is solved.
    const double needed = library::Retrieval(entries, 1, count).slots();
    const double planned = library::Retrieval::SlotsFor(count);
    std::printf("%6d entries: %.1f%% spare slots planned, %.1f%% needed\n",
                static_cast<int>(count), 100 * (planned / count - 1),
                100 * (needed / count - 1));
    EXPECT_LE(needed, planned);
    EXPECT_GE(needed, planned - 0.025 * count);
  }
}

TEST(Fitted, InvertibleCellsThatAreNeeded) {
  constexpr int kEntries = 5000;
  for (const double failure_rate : {0.5, 1e-4, 1e-8}) {
    const auto planned = InvertibleBloomTable::ShapeFor(kEntries, failure_rate);
    InvertibleBloomTable::Shape shape = planned;
    const auto lists = [&] {
      InvertibleBloomTable table({4, 0}, shape);
      for (int i = 0; i < kEntries; ++i) table.Insert(std::to_string(i));
      return table.List().complete;
    };
    ASSERT_TRUE(lists());
    while (lists()) shape.cells -= kEntries / 100;
    std::printf("%u hashes: %.2f cells per entry planned, too few at %.2f\n",
                shape.hashes, 1.0 * planned.cells / kEntries,
                1.0 * shape.cells / kEntries);
    EXPECT_GE(shape.cells, 0.9 * planned.cells);
  }
}

}  // namespace
}  // namespace trommel
