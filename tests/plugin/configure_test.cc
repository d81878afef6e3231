// trommel::Configure, and the listener in option strings and OPTIONS files.
#include <gtest/gtest.h>
#include <rocksdb/cache.h>
#include <rocksdb/listener.h>

#include <memory>
#include <string>
#include <vector>

#include "tests/plugin/stored_options.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

using Names = std::vector<std::string>;

Names ListenerNames(const rocksdb::DBOptions& options) {
  Names names;
  names.reserve(options.listeners.size());
  for (const auto& listener : options.listeners)
    names.emplace_back(listener->Name());
  return names;
}

class OwnListener final : public rocksdb::EventListener {
 public:
  const char* Name() const override { return "own"; }
};

TEST(Configure, GivesADatabaseFiltersThatRejectMissingKeys) {
  rocksdb::Options options;
  Require(Configure(&options, "trommel:10"));
  EXPECT_EQ(ListenerNames(options), Names{"trommel"});
  Database db;
  db.Open(options);
  db.WriteEvenKeys(5000);
  EXPECT_EQ(db.CountEvenKeys(5000), 5000);
  // The built-in Bloom filter of this size lets 50 through.
  EXPECT_GE(CountFilterRejections([&] { EXPECT_EQ(db.CountOddKeys(4999), 0); }),
            4999U - 25);
  EXPECT_NEAR(db.FilterBytes(), 6250, 1250);
}

TEST(Configure, KeepsEveryOtherTableOptionAndTheBlockCache) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(12345678);
  table.block_size = 16384;
  table.cache_index_and_filter_blocks = true;
  table.index_type = rocksdb::BlockBasedTableOptions::kTwoLevelIndexSearch;
  table.partition_filters = true;
  table.whole_key_filtering = false;
  table.filter_policy = NewFilterPolicy(7);
  rocksdb::Options before;
  before.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));

  rocksdb::Options options = before;
  Require(Configure(&options, "trommel:12"));
  EXPECT_EQ(WrittenPolicy(options), "trommel:12");
  EXPECT_EQ(TableOptionsOf(options).block_cache, table.block_cache);
  EXPECT_EQ(WrittenPolicy(before), "trommel:7") << "the two shared a factory";
  Require(Configure(&options, "trommel:7"));
  EXPECT_EQ(options.table_factory->ToString({}),
            before.table_factory->ToString({}));
}

TEST(Configure, AddsItsListenerOnceBesideOthers) {
  rocksdb::Options options;
  options.listeners.push_back(std::make_shared<OwnListener>());
  Require(Configure(&options, "trommel:10"));
  const auto listeners = options.listeners;
  Require(Configure(&options, "trommel.bloom:8"));
  EXPECT_EQ(ListenerNames(options), (Names{"own", "trommel"}));
  EXPECT_EQ(options.listeners, listeners);

  rocksdb::Options from_string = OptionsFrom("listeners=trommel");
  EXPECT_EQ(ListenerNames(from_string), Names{"trommel"});
  Require(Configure(&from_string, "trommel:10"));
  EXPECT_EQ(ListenerNames(from_string), Names{"trommel"});
}

TEST(Configure, SetsEveryColumnFamilyOrOne) {
  rocksdb::DBOptions db_options;
  std::vector<rocksdb::ColumnFamilyDescriptor> families = {
      {"default", {}},
      {"wide", OptionsFrom("block_based_table_factory={block_size=32768}")}};
  Require(Configure(&db_options, &families, "trommel:10"));
  EXPECT_EQ(WrittenPolicy(families[0].options), "trommel:10");
  EXPECT_EQ(WrittenPolicy(families[1].options), "trommel:10");
  EXPECT_EQ(TableOptionsOf(families[0].options).block_size, 4096U);
  EXPECT_EQ(TableOptionsOf(families[1].options).block_size, 32768U);

  Require(Configure(&db_options, &families[1].options, "trommel.ribbon:7"));
  EXPECT_EQ(WrittenPolicy(families[0].options), "trommel:10");
  EXPECT_EQ(WrittenPolicy(families[1].options), "trommel.ribbon:7");
  EXPECT_EQ(ListenerNames(db_options), Names{"trommel"});

  rocksdb::DBOptions other;
  Require(Configure(&other, &families[0].options, "trommel:5"));
  EXPECT_EQ(ListenerNames(other), Names{"trommel"});
}

void ExpectRefusal(const rocksdb::Status& status, const std::string& named) {
  EXPECT_TRUE(status.IsInvalidArgument()) << status.ToString();
  EXPECT_NE(status.ToString().find(named), std::string::npos)
      << status.ToString();
}

TEST(Configure, ChangesNothingAfterAnError) {
  rocksdb::Options options;
  const auto factory = options.table_factory;
  ExpectRefusal(Configure(&options, "trommel:1o"), "\"1o\"");
  ExpectRefusal(Configure(&options, &options, "tromel:10"), "\"tromel\"");
  EXPECT_EQ(options.table_factory, factory);

  std::vector<rocksdb::ColumnFamilyDescriptor> families = {{"default", options},
                                                           {"plain", {}}};
  families[1].options.table_factory.reset(rocksdb::NewPlainTableFactory());
  ExpectRefusal(Configure(&options, &families, "trommel:10"), "PlainTable");
  EXPECT_EQ(families[0].options.table_factory, factory);
  EXPECT_EQ(WrittenPolicy(options), "none");
  EXPECT_EQ(ListenerNames(options), Names{});
}

TEST(Configure, RefusesWhatIsMissing) {
  rocksdb::Options options;
  std::vector<rocksdb::ColumnFamilyDescriptor> none;
  ExpectRefusal(Configure(nullptr, "trommel:10"), "null options");
  ExpectRefusal(Configure(nullptr, &options, "trommel:10"), "null options");
  ExpectRefusal(Configure(&options, &none, "trommel:10"), "no column families");
  options.table_factory = nullptr;
  ExpectRefusal(Configure(&options, "trommel:10"), "table format is none");
}

TEST(Configure, IsRestoredFromTheOptionsFile) {
  rocksdb::Options configured;
  Require(Configure(&configured, "{id=trommel:9; follow_lookups=false}"));
  const rocksdb::Options from_string = OptionsFrom(
      "listeners=trommel;block_based_table_factory={filter_policy={id=trommel:"
      "9;follow_lookups=false}}");
  for (const rocksdb::Options& options : {configured, from_string}) {
    Database db;
    db.Open(options);
    db.WriteEvenKeys(1000);
    const StoredOptions stored = LatestOptions(db);
    EXPECT_EQ(ListenerNames(stored.db), Names{"trommel"});
    EXPECT_EQ(WrittenPolicy(stored.families.at(0).options),
              "{id=trommel:9;follow_lookups=false;}");
    db.Open({stored.db, stored.families[0].options});
    EXPECT_EQ(db.CountEvenKeys(1000), 1000);
  }
}

}  // namespace
}  // namespace trommel::test
