#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "core/base/hash.h"
#include "core/base/simd.h"
#include "core/block/block.h"
#include "tests/golden/ledger.h"

namespace trommel::golden {
namespace {

constexpr std::string_view kNote("a note\0\xFF", 8);

// Also checks that no key is lost, alone or in a batch.
uint64_t BlockAnswers(std::string_view bytes, uint64_t keys) {
  std::vector<uint64_t> hashes(keys + kAbsentKeys);
  for (size_t i = 0; i < hashes.size(); ++i) hashes[i] = HashKey(KeyAt(i));
  const block::Opened opened = block::Open(bytes);
  const auto batch = std::make_unique<bool[]>(hashes.size());
  opened.reader->MayContainBatch(hashes.data(), hashes.size(), batch.get());

  std::string answers;
  for (const uint64_t hash : hashes) {
    answers += static_cast<char>(opened.reader->MayContain(hash));
  }
  EXPECT_TRUE(std::equal(answers.begin(), answers.end(), batch.get()));
  EXPECT_GE(answers.find('\0'), keys) << "this key is lost";
  return HashKey(answers + std::string(opened.note));
}

void ExpectGoldenBlock(const std::string& name, uint64_t keys,
                       std::string_view bytes) {
  const std::string path = "block/" + name;
  if (ShouldAdd(path)) {
    WriteGolden(path, bytes);
    AddRecord({path, keys, BlockAnswers(bytes, keys)});
  }
  EXPECT_TRUE(bytes == ReadGolden(path)) << path << " differs";
}

struct BlockRecipe {
  const char* name;
  uint64_t keys;
  double bits_per_key;
  int copies = 1;
  std::string_view note = {};
};

const BlockRecipe kBlockRecipes[] = {
    {"one-key", 1, 10},        {"tiny", 40, 10},
    {"5.5-bits", 1000, 5.5},   {"10-bits", 3000, 10},
    {"12.6-bits", 1000, 12.6}, {"30-bits", 700, 30},
    {"repeats", 100, 10, 12},  {"note", 1000, 10, 1, kNote},
    {"large", 40000, 8.3},
};

TEST(GoldenBlocks, EveryInstructionSetBuildsTheSameBytes) {
  for (const BlockRecipe& recipe : kBlockRecipes) {
    block::HashList hashes;
    for (uint64_t i = 0; i < recipe.keys * recipe.copies; ++i) {
      hashes.Add(HashKey(KeyAt(i % recipe.keys)));
    }
    const size_t bytes = block::BytesFor(hashes.size(), recipe.bits_per_key);
    for (const block::Kind* kind : block::Kinds()) {
      const std::string name = std::string(kind->name) + "-v" +
                               std::to_string(kind->version) + "-" +
                               recipe.name;
      for (const Simd simd : SupportedSimd()) {
        SCOPED_TRACE(SimdName(simd));
        const ScopedSimd scoped(simd);
        ExpectGoldenBlock(
            name, recipe.keys,
            block::Build(*kind, hashes.Copy(), bytes, recipe.note).bytes());
      }
    }
  }
}

TEST(GoldenBlocks, TheBlocksWithoutAPayloadAreUnchanged) {
  ExpectGoldenBlock("always-maybe", 1000, block::AlwaysMaybe());
  ExpectGoldenBlock("empty", 0,
                    block::Build(*block::Kinds().front(), {}, 100).bytes());
}

TEST(GoldenBlocks, AnswerAsWhenTheyWereWritten) {
  const std::vector<Record> records = Records("block/");
  EXPECT_GE(records.size(), std::size(kBlockRecipes) * block::Kinds().size());
  for (const Simd simd : SupportedSimd()) {
    const ScopedSimd scoped(simd);
    for (const Record& record : records) {
      SCOPED_TRACE(record.path + " on " + std::string(SimdName(simd)));
      EXPECT_EQ(BlockAnswers(ReadGolden(record.path), record.keys),
                record.answers);
    }
  }
}

}  // namespace
}  // namespace trommel::golden
