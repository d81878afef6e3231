// Forecasts of all block reads, against those that RocksDB counts.
#include <rocksdb/cache.h>
#include <rocksdb/perf_context.h>

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <random>

#include "tests/tools/sst/fixtures.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

constexpr char kCached[] = ";cache_index_and_filter_blocks=true";
constexpr char kPartitions[] =
    ";partition_filters=true;index_type=kTwoLevelIndexSearch;"
    "metadata_block_size=1024";
// Partitions of filters and of the index end together, as they always did
// before RocksDB 9.6.
constexpr const char* kCoupled =
    TROMMEL_ROCKSDB_AT_LEAST(9, 6) ? ";decouple_partitioned_filters=false" : "";

rocksdb::Options WithCache(const std::string& table,
                           std::shared_ptr<rocksdb::Cache> cache,
                           const std::string& others = "") {
  rocksdb::Options options = TableOptions(table, others);
  auto changed =
      *options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  changed.block_cache = std::move(cache);
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(changed));
  return options;
}

// A clock's estimate of an entry's size fixes its slots, unless it is 0.
std::shared_ptr<rocksdb::Cache> NewCache(size_t bytes,
                                         std::optional<size_t> clock_estimate) {
  if (!clock_estimate) return rocksdb::NewLRUCache(bytes);
  return rocksdb::HyperClockCacheOptions(bytes, *clock_estimate)
      .MakeSharedCache();
}

// For odd keys below `end`, after half as many lookups to warm the caches.
double BlockReadsPer1000(Database& db, int end, int lookups) {
  std::mt19937 random(1);
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  std::string value;
  for (int i = -lookups / 2; i < lookups; ++i) {
    if (i == 0) rocksdb::get_perf_context()->Reset();
    const std::string key = NumberedKey(2 * (random() % (end / 2)) + 1);
    EXPECT_TRUE(db->Get({}, key, &value).IsNotFound());
  }
  return 1000.0 * rocksdb::get_perf_context()->block_read_count / lookups;
}

void ExpectAllReadsNear(const Json& forecast, double measured) {
  EXPECT_GT(forecast["all_reads_per_1000"], measured / 1.3) << forecast;
  EXPECT_LT(forecast["all_reads_per_1000"], measured * 1.3) << forecast;
}

struct Form {
  // For the test's name.
  friend void PrintTo(const Form& form, std::ostream* out) {
    *out << form.name;
  }

  const char* name;
  std::string options;
  size_t usual_entry_bytes;
};

class AllReads : public testing::TestWithParam<Form> {};

TEST_P(AllReads, HoldForEachCacheAndSize) {
  constexpr int kEnd = 160000;
  const std::string table =
      std::string("filter_policy=bloomfilter:6") + kCached + GetParam().options;
  // Which blocks a clock keeps depends on their hashes, and so on the files'
  // random ids. A forecast is the mean over those.
  std::array<Database, 4> copies;
  for (Database& db : copies) {
    db.Open(TableOptions(table));
    AddRun(db, 2, 0, kEnd, 2, 60000);
    AddRun(db, 1, 0, kEnd, 10, 60000);
  }
  const double filter_bytes = copies[0].FilterBytes();
  std::vector<std::optional<size_t>> kinds = {std::nullopt,
                                              GetParam().usual_entry_bytes};
  if (TROMMEL_ROCKSDB_AT_LEAST(9, 0)) kinds.emplace_back(0);
  for (const double share : {0.25, 0.5, 1.0, 2.0, 4.0}) {
    const auto bytes = static_cast<size_t>(share * filter_bytes);
    for (const std::optional<size_t> kind : kinds) {
      SCOPED_TRACE(testing::PrintToString(std::pair(share, kind)));
      // They count over 400 reads in all.
      double measured = 0;
      for (Database& db : copies) {
        db.Open(WithCache(table, NewCache(bytes, kind)));
        measured +=
            BlockReadsPer1000(db, kEnd, share > 1 ? 2000 : 500) / copies.size();
      }
      ExpectAllReadsNear(AdviceFor(copies[0])["today"], measured);
    }
  }
}

std::vector<Form> Forms() {
  std::vector<Form> forms = {{"Whole", "", 4096},
                             {"Partitioned", kPartitions, 1000}};
  if (TROMMEL_ROCKSDB_AT_LEAST(9, 6)) {
    // Every second one of these partitions is tiny.
    forms[1].options += ";decouple_partitioned_filters=true";
    forms.push_back({"Coupled", std::string(kPartitions) + kCoupled, 700});
  }
  return forms;
}

INSTANTIATE_TEST_SUITE_P(Caches, AllReads, testing::ValuesIn(Forms()),
                         testing::PrintToStringParamName());

TEST(Caches, TheForecastForPartitionsHoldsWhereTheyJustFit) {
  constexpr int kKeys = 100000;
  const auto load = [&](Database& db, const std::string& form) {
    db.Open(WithCache(std::string(kBloom) + kCached + kCoupled + form,
                      rocksdb::NewLRUCache(125000)));
    db.WriteEvenKeys(kKeys);
  };
  Database whole;
  load(whole, "");
  const Json forecast = Goal(AdviceFor(whole), "partitioned");
  Database cut;
  load(cut, ";" + forecast["options"].get<std::string>());
  ExpectAllReadsNear(forecast, BlockReadsPer1000(cut, 2 * kKeys, 6000));
}

// Three overlapping files, whose filters of 12.5 KB each fit the cache together
// but not one of its shards.
class FiltersOverAShard : public testing::Test {
 protected:
  static constexpr int kEnd = 60000;

  static void Load(Database& db, const std::string& form) {
    db.Open(WithCache(std::string(kBloom) + kCached + form,
                      rocksdb::NewLRUCache(160000, 4)));
    for (int file = 0; file < 3; ++file) AddRun(db, 0, 2 * file, kEnd, 6);
  }
  void SetUp() override { Load(db_, ""); }

  Database db_;
};

TEST_F(FiltersOverAShard, AreReadOnEveryLookupAndPartitionsAreTheCure) {
  const Json advice = AdviceFor(db_);
  EXPECT_EQ(advice["today"]["filter_reads_per_1000"], 3000);
  ExpectAllReadsNear(advice["today"], BlockReadsPer1000(db_, kEnd, 300));
  const Json finding = Report({"doctor", db_.path()}, 1)["findings"].at(0);
  EXPECT_TRUE(Mentions(finding["message"], "3,000 reads"));
  EXPECT_TRUE(Mentions(finding["fix"], "partition_filters=true"));

  for (const int row : {0, 1}) {
    const Json& alternative = advice["alternatives"].at(row);
    EXPECT_EQ(alternative["goal"], row == 0 ? "fit" : "partitioned");
    EXPECT_TRUE(Mentions(alternative["options"], "partition_filters=true"));
  }
  Database cured;
  Load(cured, ";" + Goal(advice, "partitioned")["options"].get<std::string>());
  EXPECT_LT(BlockReadsPer1000(cured, kEnd, 1000), 1500);
}

TEST_F(FiltersOverAShard, AreSaidToDependOnHashesOnceOneFits) {
  EXPECT_FALSE(Mentions(AdviceFor(db_)["notes"].dump(), "a hash decides"));
  EXPECT_TRUE(
      Mentions(AdviceFor(db_, {"--block-cache", "320000"})["notes"].dump(),
               "a hash decides"));
}

TEST_F(FiltersOverAShard, AreSaidToBeUncheckedWithoutTheLogOrASize) {
  std::filesystem::remove(db_.path() + "/LOG");
  EXPECT_EQ(Checks({db_.path()}, 0), std::vector<std::string>{"cache_unknown"});
  EXPECT_TRUE(Mentions(AdviceFor(db_)["notes"].dump(), "was not checked"));
  EXPECT_EQ(Checks({db_.path(), "--block-cache", "30000"}, 1),
            std::vector<std::string>{"filters_exceed_cache"});
}

TEST(Caches, DatabasesThatShareOneCompeteForIt) {
  // It has room for the filter of either, and not for both.
  const rocksdb::Options options = WithCache(
      std::string(kBloom) + kCached + kPartitions, rocksdb::NewLRUCache(60000));
  TempDir logs;
  Database first;
  Database second;
  for (Database* db : {&first, &second}) {
    rocksdb::Options own = options;
    if (db == &second) own.db_log_dir = logs.path();
    db->Open(own);
    db->WriteEvenKeys(25000);
    EXPECT_TRUE(Checks({db->path()}, 0).empty());
  }
  EXPECT_EQ(Checks({first.path(), second.path()}, 1),
            std::vector<std::string>(2, "filters_exceed_cache"));
}

TEST(Caches, FilesThatCannotStayOpenCostReads) {
  constexpr int kEnd = 90000;
  for (const char* form : {"", kCached, kPartitions}) {
    const std::string table = std::string(kBloom) + ";block_size=256" + form;
    Database db;
    db.Open(TableOptions(table));
    AddRun(db, 2, 0, kEnd, 2, 2000);
    ASSERT_GT(FilesNamed(db.path(), ".sst").size(), 80U);
    EXPECT_TRUE(Checks({db.path()}, 0).empty());

    db.Open(TableOptions(table, "max_open_files=30"));
    ExpectAllReadsNear(AdviceFor(db)["today"],
                       BlockReadsPer1000(db, kEnd, 1000));
    EXPECT_EQ(Checks({db.path()}, 1),
              std::vector<std::string>{"files_reopened"});
    EXPECT_TRUE(
        Mentions(RunTrommel({"inspect", db.path(), "--probes", "0"}).out,
                 "max_open_files=30"));
  }
}

TEST(Caches, TheForecastForFitShrinksToASmallOneAsThePolicyDoes) {
  constexpr int kEnd = 120000;
  const auto load = [&](Database& db, const std::string& policy) {
    rocksdb::Options options =
        WithCache(std::string(kBloom) + kCached + ";metadata_block_size=1024",
                  rocksdb::NewLRUCache(40000));
    if (!policy.empty()) Require(Configure(&options, policy));
    db.Open(options);
    AddRun(db, 0, 0, kEnd, 2);
    db.Compact();
    return BlockReadsPer1000(db, kEnd, 3000);
  };
  Database db;
  load(db, "");
  const Json fit = Goal(AdviceFor(db), "fit");
  EXPECT_LT(fit["filter_bytes"], 40000);
  Database advised;
  ExpectAllReadsNear(fit, load(advised, "trommel:fit"));
  EXPECT_NEAR(fit["filter_bytes"], advised.FilterBytes(),
              0.1 * advised.FilterBytes());
}

TEST(Caches, AdviceNamesTheSizeThatSuitsOne) {
  // One sorted run, and a cache of one byte per key.
  constexpr int kKeys = 100000;
  const auto load = [&](Database& db, double bits) {
    db.Open(WithCache("filter_policy=trommel.auto:" + std::to_string(bits) +
                          kCached + kPartitions,
                      rocksdb::NewLRUCache(kKeys)));
    db.WriteEvenKeys(kKeys);
    return BlockReadsPer1000(db, 2 * kKeys, 12000);
  };
  Database db;
  const double today = load(db, 10);
  const Json advice = AdviceFor(db, {"--block-cache", std::to_string(kKeys)});
  EXPECT_NEAR(advice["today"]["all_reads_per_1000"], today, 0.25 * today);
  EXPECT_GT(advice["today"]["filter_reads_per_1000"], 0.7 * today);

  const Json best = Goal(advice, "given_cache");
  const double bits = std::stod(best["policy"].get<std::string>().substr(8));
  std::map<double, double> reads;
  for (const double factor : {0.8, 1.0, 1.25}) {
    Database resized;
    reads[factor] = load(resized, factor * bits);
  }
  EXPECT_LT(reads[1], reads[0.8]);
  EXPECT_LT(reads[1], reads[1.25]);
  EXPECT_NEAR(best["all_reads_per_1000"], reads[1], 0.25 * reads[1]);
}

}  // namespace
}  // namespace trommel::test
