#include <gtest/gtest.h>
#include <rocksdb/env.h>

#include <array>
#include <cstdarg>
#include <cstdio>
#include <string>
#include <vector>

#include "tests/plugin/faults/allocator.h"
#include "tests/plugin/filter_writer.h"

namespace trommel::test {
namespace {

// Keeps the latest line, without allocating.
class LastLineLogger final : public rocksdb::Logger {
 public:
  using Logger::Logv;
  void Logv(const char* format, va_list arguments) override {
    std::vsnprintf(line_.data(), line_.size(), format, arguments);
  }
  bool Says(std::string_view text) const {
    return std::string_view(line_.data()).find(text) != std::string_view::npos;
  }

 private:
  std::array<char, 256> line_ = {};
};

// Builds and verifies one filter while only `allowed` allocations succeed.
// Returns whether that was enough.
bool BuildInShortage(const std::string& policy,
                     const std::vector<std::string>& keys, long allowed) {
  const int count = static_cast<int>(keys.size());
  LastLineLogger log;
  FilterWriter writer(policy);
  writer.context.info_log = &log;
  writer.table.detect_filter_construct_corruption = true;
  plugin::Builder& builder = writer.builder();

  std::unique_ptr<const char[]> owner;
  rocksdb::Slice filter;
  rocksdb::Status finished;
  rocksdb::Status verified;
  size_t entries = 0;
  {
    const MemoryShortage shortage(allowed);
    for (const std::string& key : keys) builder.AddKey(key);
    entries = builder.EstimateEntriesAdded();
    filter = builder.Finish(&owner, &finished);
    verified = builder.MaybePostVerify(filter);
  }
  const bool enough = !MemoryShortage::Felt();
  EXPECT_TRUE(finished.ok() && verified.ok());
  EXPECT_EQ(entries, keys.size());
  EXPECT_EQ(writer.CountMatches(filter, 0, count), count);
  EXPECT_EQ(log.Says("out of memory"), !enough);
  EXPECT_EQ(log.Says("always answer"),
            writer.CountMatches(filter, count, 100) == 100);

  // The next partition is whole again.
  const std::string next = writer.Build(10);
  EXPECT_EQ(writer.CountMatches(next, 0, 10), 10);
  EXPECT_LT(writer.CountMatches(next, 10, 100), 50);
  return enough;
}

TEST(OutOfMemory, AtAnyPointOfABuildLosesNoKey) {
  std::vector<std::string> keys(2500);
  for (size_t i = 0; i < keys.size(); ++i) keys[i] = NumberedKey(i);
  std::vector<std::string> policies = EveryKindAt("13");
  policies.insert(policies.end(), {"trommel:10", "{id=trommel;fp_rate=0.01}"});
  for (const std::string& policy : policies) {
    long allowed = 0;
    for (; !HasFailure(); ++allowed) {
      SCOPED_TRACE(policy + " after " + std::to_string(allowed));
      if (BuildInShortage(policy, keys, allowed)) break;
    }
    EXPECT_GT(allowed, 3);
  }
}

TEST(OutOfMemory, ForTheBuilderItselfMeansNoFilter) {
  LastLineLogger log;
  FilterWriter writer("trommel");
  writer.context.info_log = &log;
  rocksdb::FilterBitsBuilder* builder = nullptr;
  {
    const MemoryShortage shortage(0);
    builder = writer.policy->GetBuilderWithContext(writer.context);
  }
  EXPECT_EQ(builder, nullptr);
  EXPECT_TRUE(log.Says("out of memory"));
}

TEST(OutOfMemory, ForAReaderMeansNoReaderAndIsLoggedLater) {
  const std::string filter = FilterWriter("trommel.bloom:10").Build(100);
  for (const long allowed : {0, 1}) {
    LastLineLogger log;
    FilterWriter writer("trommel");
    writer.context.info_log = &log;
    std::unique_ptr<rocksdb::FilterBitsReader> reader;
    {
      const MemoryShortage shortage(allowed);
      reader = writer.Read(filter);
    }
    EXPECT_EQ(reader, nullptr);
    writer.builder();
    EXPECT_TRUE(log.Says("out of memory while opening"));
  }
}

TEST(OutOfMemory, DuringAFlushLeavesAWorkingDatabase) {
  // Nothing else allocates the size of this many keys' block.
  constexpr int kKeys = 3001;
  const size_t block_bytes =
      FilterWriter("trommel.bloom:13").Build(kKeys).size();
  Database db;
  db.Open(
      OptionsFrom("block_based_table_factory={filter_policy=trommel.bloom:13;"
                  "optimize_filters_for_memory=false}"));
  {
    const SizeShortage shortage(block_bytes);
    db.WriteEvenKeys(kKeys);
  }
  EXPECT_EQ(db.FilterBytes(), block::AlwaysMaybe().size());
  EXPECT_EQ(db.CountEvenKeys(kKeys), kKeys);
  EXPECT_NE(db.InfoLog().find("[trommel] out of memory"), std::string::npos);

  db.Compact();
  EXPECT_EQ(db.FilterBytes(), block_bytes);
}

TEST(FlippedBit, AmongTheCollectedHashesIsACorruption) {
  FilterWriter writer("trommel");
  writer.table.detect_filter_construct_corruption = true;
  writer.AddKeys(100);
  LastLargeAllocation()[17] ^= 4;
  std::unique_ptr<const char[]> owner;
  rocksdb::Status status;
  const rocksdb::Slice filter = writer.builder().Finish(&owner, &status);
  EXPECT_TRUE(status.IsCorruption());
  EXPECT_EQ(writer.CountMatches(filter, 0, 100), 100);
}

}  // namespace
}  // namespace trommel::test
