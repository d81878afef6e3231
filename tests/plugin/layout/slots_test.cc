// Calls RocksDB's own builder and reader through the plugin's declarations of
// them. A function in the wrong slot reaches another of RocksDB's, and behaves
// as that one does. This needs none of RocksDB's source.
#include <gtest/gtest.h>
#include <rocksdb/table.h>

#include <array>
#include <memory>
#include <string>

#include "plugin/rocksdb_version.h"

namespace trommel::test {
namespace {

class InterfaceSlots : public testing::Test {
 protected:
  static constexpr int kKeys = 1000;
  // So many that no absent key of these tests is a false positive.
  static constexpr int kBitsPerKey = 32;
  static constexpr size_t kBytes = kKeys * kBitsPerKey / 8;

  InterfaceSlots() {
    table_.optimize_filters_for_memory = false;
    table_.detect_filter_construct_corruption = true;
    table_.filter_policy.reset(rocksdb::NewBloomFilterPolicy(kBitsPerKey));
    builder_.reset(table_.filter_policy->GetBuilderWithContext(context_));
  }

  void AddKeys(const std::string& prefix) {
    for (int i = 0; i < kKeys; ++i) {
      builder_->AddKey(prefix + std::to_string(i));
    }
  }

  std::unique_ptr<rocksdb::FilterBitsReader> Read(rocksdb::Slice filter) const {
    return std::unique_ptr<rocksdb::FilterBitsReader>(
        table_.filter_policy->GetFilterBitsReader(filter));
  }

  rocksdb::BlockBasedTableOptions table_;
  rocksdb::FilterBuildingContext context_{table_};
  std::unique_ptr<rocksdb::FilterBitsBuilder> builder_;
  std::unique_ptr<const char[]> owner_;
};

TEST_F(InterfaceSlots, AddKeyAddsWhatEstimateEntriesAddedCounts) {
  EXPECT_EQ(builder_->EstimateEntriesAdded(), 0U);
  AddKeys("key");
  EXPECT_EQ(builder_->EstimateEntriesAdded(), size_t{kKeys});
}

TEST_F(InterfaceSlots, FinishReturnsAFilterThatMayMatchReads) {
  AddKeys("key");
  const rocksdb::Slice filter = builder_->Finish(&owner_);
  ASSERT_EQ(filter.data(), owner_.get());
  EXPECT_NEAR(filter.size(), kBytes, 128);
  EXPECT_TRUE(Read(filter)->MayMatch("key7"));
  EXPECT_FALSE(Read(filter)->MayMatch("absent"));
}

TEST_F(InterfaceSlots, FinishWithAStatusSetsIt) {
  AddKeys("key");
  rocksdb::Status status = rocksdb::Status::Incomplete();
  EXPECT_NEAR(builder_->Finish(&owner_, &status).size(), kBytes, 128);
  EXPECT_TRUE(status.ok());
}

TEST_F(InterfaceSlots, MaybePostVerifyRefusesTheFilterOfOtherKeys) {
  AddKeys("first");
  const std::string first = builder_->Finish(&owner_).ToString();
  EXPECT_TRUE(builder_->MaybePostVerify(first).ok());
  AddKeys("second");
  builder_->Finish(&owner_);
  EXPECT_TRUE(builder_->MaybePostVerify(first).IsCorruption());
}

TEST_F(InterfaceSlots, ApproximateNumEntriesTurnsBytesIntoKeys) {
  EXPECT_NEAR(builder_->ApproximateNumEntries(kBytes), kKeys, 32);
}

TEST_F(InterfaceSlots, BatchMayMatchAnswersEachKey) {
  AddKeys("key");
  std::array<rocksdb::Slice, 3> keys = {"key1", "absent", "key2"};
  std::array pointers = {&keys[0], &keys[1], &keys[2]};
  std::array answers = {false, true, false};
  Read(builder_->Finish(&owner_))->MayMatch(3, pointers.data(), answers.data());
  EXPECT_EQ(answers, (std::array{true, false, true}));
}

#if TROMMEL_HAS_ADD_KEY_AND_ALT
TEST_F(InterfaceSlots, AddKeyAndAltAddsBoth) {
  builder_->AddKeyAndAlt("key", "prefix");
  const auto reader = Read(builder_->Finish(&owner_));
  EXPECT_TRUE(reader->MayMatch("key"));
  EXPECT_TRUE(reader->MayMatch("prefix"));
  EXPECT_FALSE(reader->MayMatch("absent"));
}
#endif

#if TROMMEL_HAS_CALCULATE_SPACE
TEST_F(InterfaceSlots, CalculateSpaceTurnsKeysIntoBytes) {
  EXPECT_NEAR(builder_->CalculateSpace(kKeys), kBytes, 128);
}

TEST_F(InterfaceSlots, EstimatedFpRateFallsAsTheFilterGrows) {
  const double roomy = builder_->EstimatedFpRate(kKeys, kBytes);
  const double crowded = builder_->EstimatedFpRate(kKeys, kBytes / 4);
  EXPECT_GT(roomy, 0);
  EXPECT_LT(roomy, 1e-4);
  EXPECT_GT(crowded, 0.01);
  EXPECT_LT(crowded, 0.5);
}
#endif

}  // namespace
}  // namespace trommel::test
