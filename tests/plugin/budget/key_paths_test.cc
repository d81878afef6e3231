// The budget learns of keys by each way that they reach a builder or a reader.
#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <string>

#include "plugin/filter/reader.h"
#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

TEST(KeyPaths, LookupsAreSampledSinglyAndInBatches) {
  constexpr plugin::Place kPlace = 5;
  const std::string filter = FilterWriter("trommel:30").Build(2);
  const auto sampler = std::make_shared<plugin::LookupSampler>();
  plugin::BitsReader reader(block::Open(filter).reader, {sampler, kPlace});
  const std::string keys[] = {NumberedKey(0), NumberedKey(1), "absent",
                              std::string(40, 'x')};
  EXPECT_TRUE(reader.MayMatch(keys[0]));
  EXPECT_FALSE(reader.MayMatch(keys[3]));
  rocksdb::Slice slices[] = {keys[1], keys[2]};
  rocksdb::Slice* batch[] = {&slices[0], &slices[1]};
  bool answers[2];
  reader.MayMatch(2, batch, answers);

  std::map<std::string, bool> found;
  for (const plugin::SampledLookup& lookup : sampler->Lookups()) {
    found.emplace(lookup.key(), lookup.found);
    EXPECT_EQ(lookup.place, kPlace);
  }
  const std::map<std::string, bool> expected = {
      {keys[0], true}, {keys[1], true}, {keys[2], false}, {keys[3], false}};
  EXPECT_EQ(found, expected);
}

// From RocksDB 9.6, every key comes this way if there is a prefix extractor.
TEST(KeyPaths, FilesOfKeysWithPrefixesShareTheBudget) {
  constexpr int kBottomKeys = 1 << 15;
  FilterWriter writer("trommel:10");
  writer.context.compaction_style = rocksdb::kCompactionStyleLevel;
  const auto bits_per_key = [&](int level, int first, int step) {
    writer.context.level_at_creation = level;
    writer.context.is_bottommost = level != 0;
    writer.context.reason = level == 0
                                ? rocksdb::TableFileCreationReason::kFlush
                                : rocksdb::TableFileCreationReason::kCompaction;
    const std::unique_ptr<rocksdb::FilterBitsBuilder> owner(
        writer.policy->GetBuilderWithContext(writer.context));
    auto& builder = static_cast<plugin::Builder&>(*owner);
    for (int i = first; i < 2 * kBottomKeys; i += step) {
      builder.AddKeyAndAlt(NumberedKey(i), "key");
    }
    const size_t entries = builder.EstimateEntriesAdded();
    std::unique_ptr<const char[]> filter;
    return 8.0 * builder.Finish(&filter).size() / entries;
  };
  EXPECT_NEAR(bits_per_key(6, 0, 2), 10, 0.1);
  // A run that is 2^7 times smaller gets 7 bits more.
  EXPECT_NEAR(bits_per_key(0, 1, 2 << 7), 10 + 7, 0.4);
}

}  // namespace
}  // namespace trommel::test
