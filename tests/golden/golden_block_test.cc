#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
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

// Checks that a block of this form is among the golden files, or adds it. A
// better builder may write other bytes, so those are not compared.
void ExpectRecorded(const std::string& name, uint64_t keys,
                    std::string_view bytes) {
  const std::string path = "block/" + name;
  const uint64_t answers = BlockAnswers(bytes, keys);
  if (ShouldAdd(path)) {
    WriteGolden(path, bytes);
    AddRecord({path, keys, answers});
  }
  EXPECT_FALSE(Records(path).empty()) << path << " is not in the ledger";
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
    {"large", 40000, 8.3},     {"18-bits", 3000, 18},
};

std::string NameOf(const block::Kind& kind, const BlockRecipe& recipe) {
  return std::string(kind.name) + "-v" + std::to_string(kind.version) + "-" +
         recipe.name;
}

std::string Build(const block::Kind& kind, const BlockRecipe& recipe) {
  block::HashList hashes;
  for (uint64_t i = 0; i < recipe.keys * recipe.copies; ++i) {
    hashes.Add(HashKey(KeyAt(i % recipe.keys)));
  }
  const size_t bytes = block::BytesFor(hashes.size(), recipe.bits_per_key);
  return std::string(
      block::Build(kind, std::move(hashes), bytes, recipe.note).bytes());
}

TEST(GoldenBlocks, HoldASampleOfEveryFormThatIsWritten) {
  for (const BlockRecipe& recipe : kBlockRecipes) {
    for (const block::Kind* kind : block::Kinds()) {
      const std::string bytes = Build(*kind, recipe);
      ExpectRecorded(NameOf(*kind, recipe), recipe.keys, bytes);
      PrintDigestOfBuilt(NameOf(*kind, recipe), bytes);
    }
  }
  ExpectRecorded("always-maybe", 1000, block::AlwaysMaybe());
  ExpectRecorded("empty", 0,
                 block::Build(*block::Kinds().front(), {}, 100).bytes());
}

class GoldenBlocksOn : public testing::TestWithParam<Simd> {
 protected:
  void SetUp() override {
    if (!IsSupported(GetParam())) {
      GTEST_SKIP() << "this CPU lacks " << SimdName(GetParam());
    }
    simd_.emplace(GetParam());
  }

 private:
  std::optional<ScopedSimd> simd_;
};

TEST_P(GoldenBlocksOn, AnswerAsWhenTheyWereWritten) {
  const std::vector<Record> records = Records("block/");
  EXPECT_GE(records.size(), std::size(kBlockRecipes) * block::Kinds().size());
  for (const Record& record : records) {
    SCOPED_TRACE(record.path);
    EXPECT_EQ(BlockAnswers(ReadGolden(record.path), record.keys),
              record.answers);
  }
}

INSTANTIATE_TEST_SUITE_P(Sets, GoldenBlocksOn,
                         testing::ValuesIn(CompiledSimd()),
                         [](const auto& test) {
                           return std::string(SimdName(test.param));
                         });

}  // namespace
}  // namespace trommel::golden
