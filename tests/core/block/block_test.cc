#include "core/block/block.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

std::string SmallBloomBlock(std::string_view note = {}) {
  return BuildBlock(*block::FindKind("bloom"), RandomHashes(10, 1), 10, note);
}

void ExpectDoubt(std::string_view bytes, std::string_view about) {
  const block::Opened opened = block::Open(bytes);
  EXPECT_EQ(opened.kind, nullptr);
  EXPECT_NE(opened.doubt.find(about), std::string_view::npos) << opened.doubt;
  const Hashes absent = RandomHashes(50, 2);
  EXPECT_EQ(Answers(*opened.reader, absent), std::string(50, '1'));
  EXPECT_EQ(BatchAnswers(*opened.reader, absent), std::string(50, '1'));
}

TEST(Block, KindsKeepTheirStoredIds) {
  int id = 0;
  for (const char* name : {"bloom", "cuckoo", "cuckoo-semi-sorted", "ribbon"}) {
    ASSERT_NE(block::FindKind(name), nullptr) << name;
    EXPECT_EQ(block::FindKindById(++id), block::FindKind(name));
  }
  EXPECT_EQ(block::FindKind("blom"), nullptr);
}

TEST(Block, EndsInItsNoteAndTrailer) {
  // One line, which for ten keys takes the most probes.
  EXPECT_EQ(SmallBloomBlock().substr(64), std::string("\0T\x01\x01\x10", 5));
  EXPECT_EQ(SmallBloomBlock("hi").substr(64),
            std::string("hi\x02\0T\x81\x01\x10", 8));
}

TEST(Block, WithNoKeysAnswersNo) {
  const std::string bytes = BuildBlock(*block::FindKind("cuckoo"), {}, 10);
  EXPECT_TRUE(block::IsTrommelBlock(bytes));
  EXPECT_EQ(CountPasses(bytes, RandomHashes(100, 3)), 0U);
}

TEST(Block, AlwaysMaybeAnswersMaybe) {
  EXPECT_TRUE(block::IsTrommelBlock(block::AlwaysMaybe()));
  ExpectDoubt(block::AlwaysMaybe(), "always");
}

TEST(Block, OfAnUnknownKindAnswersMaybe) {
  std::string bytes = SmallBloomBlock();
  bytes[bytes.size() - 3] = 99;
  ExpectDoubt(bytes, "kind");
}

TEST(Block, OfANewerVersionAnswersMaybe) {
  for (const block::Kind* kind : block::Kinds()) {
    std::string bytes = BuildBlock(*kind, RandomHashes(100, 4), 10);
    ++bytes[bytes.size() - 2];
    ExpectDoubt(bytes, "version");
  }
}

TEST(Block, OfAnOlderVersionIsReadWithThatVersionsLayout) {
  // Version 1 has the Bloom filter's layout, and version 2 the ribbon's.
  const block::Kind& first = *block::FindKind("bloom");
  const block::OlderVersion older = {first.version, first.open};
  block::Kind second = *block::FindKind("ribbon");
  second.id = first.id;
  second.version = 2;
  second.older = &older;

  const Hashes added = RandomHashes(1000, 7);
  const Hashes absent = RandomHashes(1000, 8);
  for (const block::Kind& writer : {first, second}) {
    std::string bytes = BuildBlock(writer, added, 10, "note");
    EXPECT_EQ(bytes[bytes.size() - 2], writer.version);
    const block::Opened opened = block::Open(bytes, {&second});
    EXPECT_EQ(opened.kind, &second);
    EXPECT_EQ(opened.note, "note");
    EXPECT_EQ(Answers(*opened.reader, added), std::string(1000, '1'));
    // Ten bits per key pass about 1% at most.
    const std::string answers = Answers(*opened.reader, absent);
    EXPECT_LT(std::count(answers.begin(), answers.end(), '1'), 30);

    for (const int unknown : {0, 3}) {
      bytes[bytes.size() - 2] = static_cast<char>(unknown);
      EXPECT_EQ(block::Open(bytes, {&second}).kind, nullptr) << unknown;
    }
  }
}

TEST(Block, KindsReadEveryVersionUpToTheirOwn) {
  for (const block::Kind* kind : block::Kinds()) {
    for (int version = 1; version <= kind->version; ++version) {
      EXPECT_NE(kind->OpenFunctionFor(version), nullptr)
          << kind->name << " " << version;
    }
  }
}

TEST(Block, WithAnImpossibleHeaderAnswersMaybe) {
  ExpectDoubt(SmallBloomBlock().substr(1), "impossible");

  std::string long_note = SmallBloomBlock("hi");
  long_note[long_note.size() - 6] = 100;
  ExpectDoubt(long_note, "impossible");

  for (const char* name : {"bloom", "cuckoo", "cuckoo-semi-sorted"}) {
    std::string bytes =
        BuildBlock(*block::FindKind(name), RandomHashes(100, 5), 10);
    for (const int parameter : {0, 33}) {
      bytes.back() = static_cast<char>(parameter);
      ExpectDoubt(bytes, "impossible");
    }
  }
}

TEST(Block, OfAnotherPolicyAnswersMaybe) {
  // No bytes, RocksDB's "always maybe", and the end of its Bloom filter.
  for (const std::string& bytes :
       {std::string(), std::string(6, '\0'), std::string("x\xFF\0\6\0\0", 6)}) {
    EXPECT_FALSE(block::IsTrommelBlock(bytes));
    ExpectDoubt(bytes, "not a Trommel block");
  }
}

TEST(Block, TooSmallForItsKindIsABloomFilter) {
  const std::string bytes =
      BuildBlock(*block::FindKind("cuckoo"), RandomHashes(5000, 6), 3);
  EXPECT_EQ(block::Open(bytes).kind, block::FindKind("bloom"));
  EXPECT_LE(bytes.size(), 5000U * 3 / 8);
}

TEST(Block, BestKindOfALargeFilterIsTheRibbon) {
  EXPECT_EQ(block::BestKind(1'000'000, 1'250'000).name, "ribbon");
}

TEST(Block, SizeStaysWithinThirtyTwoBits) {
  EXPECT_EQ(block::BytesFor(1000, 12.6), 1575U);
  EXPECT_EQ(block::BytesFor(size_t{1} << 40, 100), block::kMaxBlockBytes);
}

}  // namespace
}  // namespace trommel::test
