#include "core/block/hash_list.h"

#include <gtest/gtest.h>

#include <utility>

#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

using block::HashList;

HashList ListOf(const Hashes& hashes) {
  HashList list;
  for (const uint64_t hash : hashes) list.Add(hash);
  return list;
}

Hashes ContentsOf(const HashList& list) {
  Hashes hashes;
  list.ForEachPage([&](const uint64_t* page, size_t count) {
    hashes.insert(hashes.end(), page, page + count);
  });
  return hashes;
}

TEST(HashList, KeepsOrderAcrossPages) {
  constexpr size_t kPage = HashList::kPageHashes;
  for (const size_t count :
       {size_t{0}, size_t{1}, kPage - 1, kPage, kPage + 1, 3 * kPage}) {
    const Hashes hashes = RandomHashes(count, 1);
    const HashList list = ListOf(hashes);
    EXPECT_EQ(list.size(), count);
    EXPECT_EQ(list.empty(), count == 0);
    EXPECT_EQ(ContentsOf(list), hashes);
    EXPECT_EQ(ContentsOf(list.Copy()), hashes);
  }
}

TEST(HashList, StartsAfreshAfterAMove) {
  HashList list = ListOf({1, 2});
  HashList taken = std::move(list);
  list.Add(3);  // NOLINT(bugprone-use-after-move)
  taken.Add(4);
  EXPECT_EQ(ContentsOf(list), Hashes({3}));
  EXPECT_EQ(ContentsOf(taken), Hashes({1, 2, 4}));
}

TEST(HashList, StartsAfreshAfterHandingOverItsPages) {
  HashList list = ListOf(Progression(0, 1, HashList::kPageHashes + 1));
  const auto pages = list.TakePages();
  list.Add(7);
  ASSERT_EQ(pages.size(), 2U);
  EXPECT_EQ(pages[1]->front(), HashList::kPageHashes);
  EXPECT_EQ(ContentsOf(list), Hashes({7}));
}

}  // namespace
}  // namespace trommel::test
