// The invertible Bloom table.

#include <string>
#include <vector>

#include "core/library/parts/envelope.h"
#include "core/library/parts/invertible_cell.h"
#include "tests/core/library/keys.h"
#include "trommel/invertible_bloom_table.h"

namespace trommel {
namespace {

// Each entry as "key=value*copies".
std::vector<std::string> Lines(const InvertibleBloomTable::Listing& listing) {
  std::vector<std::string> lines;
  lines.reserve(listing.entries.size());
  for (const auto& [key, value, copies] : listing.entries)
    lines.push_back(
        std::string(key).append("=").append(value).append("*").append(
            std::to_string(copies)));
  return lines;
}

TEST(Invertible, RecoversADifferenceOfAThousandBetweenTwoMillions) {
  InvertibleBloomTable ours({7, 0}, 1000, 0.001);
  InvertibleBloomTable theirs = ours;
  std::vector<std::string> expected;
  for (int i = 0; i < 1000500; ++i) {
    const std::string key = std::to_string(1000000 + i);
    const int copies = i < 500 ? 1 : i < 1000000 ? 0 : -1;
    if (copies >= 0) ours.Insert(key);
    if (copies <= 0) theirs.Insert(key);
    if (copies != 0) expected.push_back(key + "=*" + std::to_string(copies));
  }
  EXPECT_FALSE(ours.List().complete);
  ours.Subtract(InvertibleBloomTable::Load(theirs.Save()));
  EXPECT_TRUE(ours.List().complete);
  EXPECT_EQ(Lines(ours.List()), expected);
}

TEST(Invertible, ListsRepeatsErasuresAndAnyBytes) {
  InvertibleBloomTable table({9, 12}, 10, 1e-6);
  const std::string binary("\xFF\0\xFF\xFF\xFF\xFF\xFF\xFF\0", 9);
  table.Insert("", "empty key");
  table.Insert(binary, "twelve bytes");
  for (int i = 0; i < 3; ++i) table.Insert("thrice", "v");
  table.Insert("gone", "v");
  table.Erase("gone", "v");
  table.Erase("owed");
  table.UnionWith(table);
  EXPECT_TRUE(table.List().complete);
  EXPECT_EQ(Lines(table.List()),
            (std::vector<std::string>{"=empty key*2", "owed=*-2", "thrice=v*6",
                                      binary + "=twelve bytes*2"}));
}

TEST(Invertible, GetIsRightWheneverItCanTell) {
  InvertibleBloomTable table({4, 5}, InvertibleBloomTable::Shape{4000, 4});
  for (int i = 0; i < 1000; ++i)
    table.Insert(std::to_string(i), "v" + std::to_string(i));
  int unknown = 0;
  for (int i = 0; i < 2000; ++i) {
    const auto [known, entry] = table.Get(std::to_string(i));
    if (!known) {
      unknown += i < 1000 ? 1 : 0;
      continue;
    }
    EXPECT_EQ(entry.copies, i < 1000 ? 1 : 0);
    EXPECT_EQ(entry.value, i < 1000 ? "v" + std::to_string(i) : "");
  }
  // (1 - 1/e)^4 of the keys share every cell; four standard deviations.
  EXPECT_NEAR(unknown, 160, 46);
}

TEST(Invertible, AnOverfullListingSaysSoAndHasOnlyTrueEntries) {
  InvertibleBloomTable table({3, 3}, InvertibleBloomTable::Shape{1000, 4});
  for (int i = 0; i < 900; ++i)
    table.Insert(std::to_string(i), std::to_string(i));
  const auto listing = table.List();
  EXPECT_FALSE(listing.complete);
  EXPECT_FALSE(listing.entries.empty());
  for (const auto& entry : listing.entries) {
    EXPECT_LT(std::stoi(entry.key), 900);
    EXPECT_EQ(entry.value, entry.key);
  }
}

TEST(Invertible, AKeyWithTwoValuesMakesTheListingIncomplete) {
  InvertibleBloomTable table({5, 5}, 10, 1e-6);
  table.Insert("key", "old");
  table.Erase("key", "new");
  table.Insert("other");
  EXPECT_FALSE(table.Get("key").known);
  EXPECT_FALSE(table.List().complete);
  EXPECT_EQ(Lines(table.List()), std::vector<std::string>{"other=*1"});
}

TEST(Invertible, FailsNoMoreOftenThanPromised) {
  for (const int capacity : {2, 10, 60, 300}) {
    int failures = 0;
    for (int trial = 0; trial < 400; ++trial) {
      InvertibleBloomTable table({7, 0}, capacity, 0.05);
      for (int i = 0; i < capacity; ++i)
        table.Insert(std::to_string(trial * 1000 + i));
      failures += table.List().complete ? 0 : 1;
    }
    // 20 at the promised rate, and four standard deviations.
    EXPECT_LE(failures, 37) << capacity;
  }
}

// An entry in one of its two cells only: taking it out puts it in the other.
TEST(Invertible, ListingAForgedTableEnds) {
  std::vector<uint64_t> words = library::CellCodec({3, 0}).Encode("key", "");
  words.resize(2 * words.size());
  library::FileWriter out(FilterType::kInvertibleTable);
  for (const uint64_t number : {3, 0, 2, 2}) out.Number(number);
  out.Bytes({reinterpret_cast<const char*>(words.data()), 8 * words.size()});
  EXPECT_FALSE(InvertibleBloomTable::Load(out.Finish()).List().complete);
}

TEST(Invertible, RefusesLongEntriesAndUnlikeTables) {
  InvertibleBloomTable table({4, 0}, 10, 0.01);
  EXPECT_ERROR(table.Insert("12345"), "key of 5 bytes");
  EXPECT_ERROR(table.Erase("1", "v"), "value of 1 bytes");
  EXPECT_ERROR(table.Subtract({{5, 0}, 10, 0.01}), "differ in key_bytes");
  EXPECT_ERROR(table.Subtract({{4, 1}, 10, 0.01}), "differ in value_bytes");
  EXPECT_ERROR(table.UnionWith({{4, 0}, 99, 0.01}), "differ in cells");
  EXPECT_ERROR(InvertibleBloomTable({4, 0}, InvertibleBloomTable::Shape{10, 0}),
               "hashes");
}

}  // namespace
}  // namespace trommel
