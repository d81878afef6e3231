// A filter may stay in the block cache long after its column family has gone.
// It must keep next to nothing else alive.
#include <gtest/gtest.h>
#include <malloc.h>

#include <functional>
#include <memory>
#include <string>

#include "bench/common/open_db.h"
#include "tests/plugin/host/host.h"

// Defined where a sanitizer is the allocator.
extern "C" [[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();

namespace trommel::test {
namespace {

// 10 MB for 4,000 column families or databases.
constexpr double kMostExtraBytesEach = 2500;

double HeapBytes() {
  if (__sanitizer_get_current_allocated_bytes != nullptr) {
    return static_cast<double>(__sanitizer_get_current_allocated_bytes());
  }
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

class DeadFilters : public testing::TestWithParam<const char*> {
 protected:
  // Each life has a policy object of its own, and all share the cache.
  rocksdb::Options NewOptions(const std::string& policy) {
    rocksdb::Options options = HostOptions(
        env_.get(), policy,
        "write_buffer_size=256K;"
        "block_based_table_factory={cache_index_and_filter_blocks=true}");
    options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>()
        ->block_cache = cache_;
    return options;
  }

  static void FillAndRead(rocksdb::DB& db,
                          rocksdb::ColumnFamilyHandle* family) {
    FlushKeys(db, {0, 500}, family);
    EXPECT_EQ(FoundKeys(db, {0, 300, 1}, family), 150);
  }

  // The first lives also fill the allocator's caches, and are not counted.
  double BytesLeftByEach(const std::function<void()>& life) {
    constexpr int kLives = 60;
    for (int i = 0; i < 15; ++i) life();
    const double heap = HeapBytes();
    const size_t cached = cache_->GetUsage();
    for (int i = 0; i < kLives; ++i) life();
    // At least the filters stay, and the measure sees them.
    EXPECT_GT(cache_->GetUsage() - cached, kLives * 500);
    EXPECT_GT(HeapBytes() - heap, kLives * 500);
    return (HeapBytes() - heap) / kLives;
  }

  double BytesLeftByEachFamily(const std::string& policy) {
    Database db;
    db.Open(NewOptions(policy));
    return BytesLeftByEach([&] {
      rocksdb::ColumnFamilyHandle* family = nullptr;
      Require(db->CreateColumnFamily(
          NewOptions(policy), "family" + std::to_string(++names_), &family));
      FillAndRead(*db, family);
      Require(db->DropColumnFamily(family));
      Require(db->DestroyColumnFamilyHandle(family));
    });
  }

  double BytesLeftByEachDatabase(const std::string& policy) {
    return BytesLeftByEach([&] {
      const rocksdb::Options options = NewOptions(policy);
      const std::string path = "/db" + std::to_string(++names_);
      std::unique_ptr<rocksdb::DB> db;
      Require(bench::OpenDb(options, path, &db));
      FillAndRead(*db, nullptr);
      db.reset();
      Require(rocksdb::DestroyDB(path, options));
    });
  }

 private:
  const std::unique_ptr<rocksdb::Env> env_ = NewMemoryEnv();
  const std::shared_ptr<rocksdb::Cache> cache_ =
      rocksdb::NewLRUCache(64 << 20, 0);
  int names_ = 0;
};

TEST_P(DeadFilters, OfDroppedFamiliesKeepLittleMoreThanBlooms) {
  const double bloom = BytesLeftByEachFamily(kHostBloom);
  EXPECT_LE(BytesLeftByEachFamily(GetParam()), bloom + kMostExtraBytesEach);
}

TEST_P(DeadFilters, OfClosedDatabasesKeepLittleMoreThanBlooms) {
  const double bloom = BytesLeftByEachDatabase(kHostBloom);
  EXPECT_LE(BytesLeftByEachDatabase(GetParam()), bloom + kMostExtraBytesEach);
}

INSTANTIATE_TEST_SUITE_P(Budgets, DeadFilters,
                         testing::Values("trommel:10", "trommel:fit"));

}  // namespace
}  // namespace trommel::test
