// The C API, used with RocksDB's own C API and the plugin as it is installed.
#include <gtest/gtest.h>
#include <rocksdb/c.h>

#include <cstring>
#include <fstream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>

#include "tests/support/temp_dir.h"
#include "trommel/c.h"

namespace trommel::test {
namespace {

template <typename T>
std::unique_ptr<T, void (*)(T*)> Own(T* object, void (*destroy)(T*)) {
  return {object, destroy};
}

// Returns the message, or "" if there is none, and clears it.
std::string Take(char** error) {
  std::string message = *error == nullptr ? "" : *error;
  rocksdb_free(*error);
  *error = nullptr;
  return message;
}

class CApi : public testing::Test {
 protected:
  static constexpr int kKeys = 50000;

  CApi() { rocksdb_options_set_create_if_missing(options_.get(), 1); }

  void SetPolicy(rocksdb_filterpolicy_t* policy) {
    const auto table = Own(rocksdb_block_based_options_create(),
                           rocksdb_block_based_options_destroy);
    rocksdb_block_based_options_set_block_size(table.get(), 1234);
    rocksdb_block_based_options_set_filter_policy(table.get(), policy);
    rocksdb_options_set_block_based_table_factory(options_.get(), table.get());
  }

  auto Open(const TempDir& dir) {
    rocksdb_t* db = rocksdb_open(options_.get(), dir.path().c_str(), &error_);
    if (db == nullptr) throw std::runtime_error(Take(&error_));
    return Own(db, rocksdb_close);
  }

  // How many of the keys that end in `suffix` are in the database.
  int Count(rocksdb_t* db, const char* suffix) {
    const auto read =
        Own(rocksdb_readoptions_create(), rocksdb_readoptions_destroy);
    int found = 0;
    for (int i = 0; i < kKeys; ++i) {
      const std::string key = std::to_string(i) + suffix;
      size_t size = 0;
      char* value =
          rocksdb_get(db, read.get(), key.data(), key.size(), &size, &error_);
      found += value != nullptr ? 1 : 0;
      rocksdb_free(value);
    }
    return found;
  }

  // Writes a new database, restarts it, and looks up present and absent keys.
  uint64_t MeasureFalsePositives() {
    const TempDir dir;
    auto db = Open(dir);
    const auto write =
        Own(rocksdb_writeoptions_create(), rocksdb_writeoptions_destroy);
    rocksdb_writeoptions_disable_WAL(write.get(), 1);
    for (int i = 0; i < kKeys; ++i) {
      const std::string key = std::to_string(i);
      rocksdb_put(db.get(), write.get(), key.data(), key.size(), "v", 1,
                  &error_);
    }
    db.reset();
    db = Open(dir);
    EXPECT_EQ(Count(db.get(), ""), kKeys);

    rocksdb_set_perf_level(rocksdb_enable_count);
    const auto perf =
        Own(rocksdb_perfcontext_create(), rocksdb_perfcontext_destroy);
    rocksdb_perfcontext_reset(perf.get());
    EXPECT_EQ(Count(db.get(), "?"), 0);
    EXPECT_EQ(Take(&error_), "");
    // A database without filters would count no false positives either.
    EXPECT_GT(
        rocksdb_perfcontext_metric(perf.get(), rocksdb_bloom_sst_miss_count),
        kKeys * 0.98);
    return rocksdb_perfcontext_metric(perf.get(), rocksdb_bloom_sst_hit_count);
  }

  // RocksDB lists the options there when it opens a database.
  std::string LogOfNewDatabase() {
    const TempDir dir;
    Open(dir);
    std::ostringstream text;
    text << std::ifstream(dir.path() + "/LOG").rdbuf();
    return text.str();
  }

  const std::unique_ptr<rocksdb_options_t, void (*)(rocksdb_options_t*)>
      options_ = Own(rocksdb_options_create(), rocksdb_options_destroy);
  char* error_ = nullptr;
};

TEST_F(CApi, BothWaysInBeatTheBuiltInBloomAfterARestart) {
  SetPolicy(rocksdb_filterpolicy_create_bloom_full(10));
  const uint64_t bloom = MeasureFalsePositives();

  SetPolicy(trommel_filterpolicy_create("trommel:10", &error_));
  EXPECT_LT(MeasureFalsePositives() * 4, bloom);

  SetPolicy(nullptr);
  trommel_configure(options_.get(), "trommel:10", &error_);
  EXPECT_LT(MeasureFalsePositives() * 4, bloom);
}

TEST_F(CApi, ConfigureKeepsTheOtherTableOptions) {
  SetPolicy(nullptr);
  trommel_configure(options_.get(), "trommel:10", &error_);
  const std::string log = LogOfNewDatabase();
  EXPECT_NE(log.find("block_size: 1234"), std::string::npos);
  EXPECT_NE(log.find("filter_policy: trommel"), std::string::npos);
}

TEST_F(CApi, AnInvalidPolicyIsNamedAndChangesNothing) {
  SetPolicy(rocksdb_filterpolicy_create_bloom_full(10));
  for (const auto& [policy, cause] :
       {std::pair<const char*, const char*>{"trommel.blom:10", "blom"},
        {"trommel:1000", "1000"},
        {nullptr, "NULL"}}) {
    trommel_configure(options_.get(), policy, &error_);
    EXPECT_NE(Take(&error_).find(cause), std::string::npos) << cause;
    EXPECT_EQ(trommel_filterpolicy_create(policy, &error_), nullptr);
    EXPECT_NE(Take(&error_).find(cause), std::string::npos) << cause;
  }
  EXPECT_NE(LogOfNewDatabase().find("filter_policy: bloomfilter"),
            std::string::npos);
}

TEST_F(CApi, NullOptionsAreAnError) {
  trommel_configure(nullptr, "trommel:10", &error_);
  EXPECT_NE(Take(&error_).find("null options"), std::string::npos);
}

TEST_F(CApi, OnlyAFailureReplacesAnEarlierMessage) {
  error_ = strdup("earlier");
  trommel_configure(options_.get(), "trommel:10", &error_);
  rocksdb_filterpolicy_destroy(trommel_filterpolicy_create("trommel", &error_));
  EXPECT_STREQ(error_, "earlier");
  trommel_configure(options_.get(), "trommel.blom", &error_);
  EXPECT_EQ(Take(&error_).find("Invalid argument: trommel"), 0U);
}

TEST_F(CApi, RewritesFiltersAndReportsThem) {
  const TempDir dir;
  auto db = Open(dir);
  const auto write =
      Own(rocksdb_writeoptions_create(), rocksdb_writeoptions_destroy);
  for (int i = 0; i < 1000; ++i) {
    const std::string key = std::to_string(i);
    rocksdb_put(db.get(), write.get(), key.data(), key.size(), "v", 1, &error_);
  }
  rocksdb_compact_range(db.get(), nullptr, 0, nullptr, 0);
  db.reset();
  trommel_configure(options_.get(), "trommel:fit", &error_);
  db = Open(dir);
  EXPECT_GT(trommel_rewrite_filters(db.get(), UINT64_MAX, &error_), 0U);
  EXPECT_EQ(trommel_rewrite_filters(db.get(), UINT64_MAX, &error_), 0U);
  char* report = trommel_report(&error_);
  EXPECT_NE(Take(&report).find(R"("policy":"trommel:fit")"), std::string::npos);
  EXPECT_EQ(Take(&error_), "");

  EXPECT_EQ(trommel_rewrite_filters(nullptr, 1, &error_), 0U);
  EXPECT_NE(Take(&error_).find("no database"), std::string::npos);
}

}  // namespace
}  // namespace trommel::test
