// The budget under features that change which thread, job or file system builds
// a file.
#include <gtest/gtest.h>
#include <rocksdb/convenience.h>
#include <rocksdb/env_encryption.h>
#include <rocksdb/listener.h>
#include <rocksdb/utilities/transaction_db.h>

#include <atomic>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "tests/plugin/host/host.h"

namespace trommel::test {
namespace {

uint64_t FilterBytesOf(rocksdb::DB& db, rocksdb::ColumnFamilyHandle* family) {
  rocksdb::TablePropertiesCollection files;
  Require(db.GetPropertiesOfAllTables(family, &files));
  uint64_t bytes = 0;
  for (const auto& file : files) bytes += file.second->filter_size;
  return bytes;
}

struct SubcompactionCounter final : rocksdb::EventListener {
  void OnSubcompactionBegin(
      const rocksdb::SubcompactionJobInfo& /*job*/) override {
    ++count;
  }
  std::atomic<int> count{0};
};

// Each spends from `least` to `most` bits on each of kFeatureKeys keys.
struct Spending {
  const char* policy;
  double least;
  double most;
};

void PrintTo(const Spending& spending, std::ostream* out) {
  *out << spending.policy;
}

constexpr uint64_t kFeatureKeys = 64 << 10;

class Features : public testing::TestWithParam<Spending> {
 protected:
  // Also that the listener followed every file.
  void ExpectSpent(uint64_t filter_bytes) {
    const double bits = 8.0 * static_cast<double>(filter_bytes) / kFeatureKeys;
    EXPECT_GE(bits, GetParam().least);
    EXPECT_LE(bits, GetParam().most);
    const std::vector<uint64_t> reported = ReportedField("filter_bytes");
    EXPECT_EQ(std::accumulate(reported.begin(), reported.end(), uint64_t{0}),
              filter_bytes);
    EXPECT_EQ(CountOccurrences(db_.InfoLog(), "no listener"), 0);
  }

  Database db_;
};

TEST_P(Features, SubcompactionsKeepTheBudget) {
  rocksdb::Options options = HostOptions(
      rocksdb::Env::Default(), GetParam().policy,
      "max_subcompactions=4;max_background_jobs=8;target_file_size_base=128K");
  const auto subcompactions = std::make_shared<SubcompactionCounter>();
  options.listeners.push_back(subcompactions);
  db_.Open(options);
  for (uint64_t i = 0; i < 8; ++i) {
    FlushKeys(*db_, {i, kFeatureKeys / 8, 8});
    if (i % 4 != 3) continue;
    subcompactions->count = 0;
    Require(db_->CompactRange({}, nullptr, nullptr));
  }
  AwaitEvents(*db_);
  EXPECT_GE(subcompactions->count, 2);
  ExpectSpent(db_.FilterBytes());
  EXPECT_EQ(FoundKeys(*db_, {0, kFeatureKeys, 1}), kFeatureKeys);
}

// One job writes a file for each family, and installs them together.
TEST_P(Features, AtomicFlushesKeepTheBudget) {
  constexpr uint64_t kFlushes = 4;
  constexpr uint64_t kKeysEach = kFeatureKeys / 4;
  const rocksdb::Options options = HostOptions(
      rocksdb::Env::Default(), GetParam().policy, "atomic_flush=true");
  db_.Open(options);
  std::vector<rocksdb::ColumnFamilyHandle*> families;
  Require(db_->CreateColumnFamilies(options, {"a", "b", "c", "d"}, &families));
  const std::vector<std::unique_ptr<rocksdb::ColumnFamilyHandle>> owned(
      families.begin(), families.end());
  for (uint64_t i = 0; i < kFlushes; ++i) {
    for (auto* family : families)
      PutKeys(*db_, {i, kKeysEach / kFlushes, kFlushes}, family);
    Require(db_->Flush({}, families));
  }
  AwaitEvents(*db_);
  uint64_t bytes = 0;
  for (auto* family : families) {
    bytes += FilterBytesOf(*db_, family);
    EXPECT_EQ(FoundKeys(*db_, {0, kKeysEach, 1}, family), kKeysEach);
  }
  ExpectSpent(bytes);
  EXPECT_EQ(ReportedField("files"),
            std::vector<uint64_t>(families.size(), kFlushes));
}

// 0.5% of wasted reads take 7.6 bits in one run, and 9.6 in four. The cap is 5
// bits for each key, and may be passed by 5%.
INSTANTIATE_TEST_SUITE_P(Budgets, Features,
                         testing::Values(Spending{"trommel:10", 9, 10.5},
                                         Spending{"trommel:fit", 7, 11},
                                         Spending{"trommel:40K", 3.5, 5.25}));

constexpr KeyRun kBloomKeys = {0, 40'000};

// Leaves a last level of several files with the built-in Bloom filter.
void WriteBloomFiles(Database& db, rocksdb::Env* env) {
  db.Open(HostOptions(env, kHostBloom, "target_file_size_base=128K"));
  FlushKeys(*db, kBloomKeys);
  db.Compact();
  Require(db->Close());
}

void ExpectRewriteToSixBits(rocksdb::DB& db) {
  EXPECT_GT(RewriteAllFilters(db), 0);
  const uint64_t bytes = FilterBytesOf(db, db.DefaultColumnFamily());
  EXPECT_NEAR(8.0 * static_cast<double>(bytes) / kBloomKeys.count, 6, 0.3);
  EXPECT_EQ(ReportedField("filter_bytes"), std::vector<uint64_t>{bytes});
  EXPECT_EQ(ReportedField("other_filters"), std::vector<uint64_t>{0});
  EXPECT_EQ(FoundKeys(db, kBloomKeys), kBloomKeys.count);
}

TEST(TransactionDb, HasItsFiltersRewrittenUnderAnOpenTransaction) {
  for (const auto write_policy :
       {rocksdb::WRITE_COMMITTED, rocksdb::WRITE_PREPARED}) {
    Database plain;
    WriteBloomFiles(plain, rocksdb::Env::Default());
    rocksdb::TransactionDBOptions how;
    how.write_policy = write_policy;
    rocksdb::TransactionDB* opened = nullptr;
    Require(rocksdb::TransactionDB::Open(
        HostOptions(rocksdb::Env::Default(), "trommel:6"), how, plain.path(),
        &opened));
    std::unique_ptr<rocksdb::TransactionDB> db(opened);
    std::unique_ptr<rocksdb::Transaction> transaction(db->BeginTransaction({}));
    transaction->SetSnapshot();
    Require(transaction->Put(NumberedKey(1), "v"));

    ExpectRewriteToSixBits(*db);
    std::string value;
    Require(transaction->GetForUpdate({}, NumberedKey(2), &value));
    Require(transaction->Commit());
    Require(db->Flush({}));
    EXPECT_EQ(FoundKeys(*db, {0, 4, 1}), 3);

    transaction.reset();
    db.reset();
    EXPECT_TRUE(ReportedField("files").empty());
  }
}

// With few files open, the plugin reads their properties itself.
TEST(EncryptedEnv, HasItsFilesReadAndItsFiltersRewritten) {
  std::shared_ptr<rocksdb::EncryptionProvider> provider;
  Require(rocksdb::EncryptionProvider::CreateFromString(
      {}, "id=CTR;cipher=ROT13", &provider));
  const std::unique_ptr<rocksdb::Env> env(
      rocksdb::NewEncryptedEnv(rocksdb::Env::Default(), provider));
  Database db;
  WriteBloomFiles(db, env.get());
  db.Open(HostOptions(env.get(), "trommel:6", "max_open_files=20"));
  ExpectRewriteToSixBits(*db);

  std::vector<rocksdb::LiveFileMetaData> files;
  db->GetLiveFilesMetaData(&files);
  std::string stored;
  Require(rocksdb::ReadFileToString(rocksdb::Env::Default(),
                                    db.path() + files.at(0).name, &stored));
  EXPECT_EQ(CountOccurrences(stored, "rocksdb.properties"), 0);
}

}  // namespace
}  // namespace trommel::test
