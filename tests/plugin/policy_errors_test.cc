// Every invalid policy, by every route, is an InvalidArgument that names
// the error.
#include <gtest/gtest.h>
#include <rocksdb/c.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include <cmath>
#include <fstream>
#include <string>
#include <vector>

#include "tests/plugin/stored_options.h"
#include "tests/support/database.h"
#include "trommel/c.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

struct InvalidPolicy {
  const char* policy;
  const char* named;
};

constexpr InvalidPolicy kInvalidPolicies[] = {
    {"trommel:1o", "\"1o\""},
    {"trommel:", "bits_per_key must be a number"},
    {"trommel:10:false", "\"10:false\""},
    {"trommel.blom:10", "unknown kind \"blom\""},
    {"trommel.:10", "unknown kind \"\""},
    {"trommel10", "\"trommel10\""},
    {"Trommel:10", "\"Trommel:10\""},
    {"trommel=10", "trommel=10"},
    {"trommel:fat", "write trommel:fit"},
    {"trommel:512Q", "such as trommel:512M"},
    {"trommel:0M", "\"0M\""},
    {"trommel:100B", "at least 1024"},
    {"trommel.bloom:fit", "kind=KIND"},
    {"{id=trommel:fit; bits_per_key=10}", "do not go with bits_per_key"},
    {"{id=trommel:10; memory=1G}", "do not go with bits_per_key"},
    {"{id=trommel:fit; memory=much}", "\"much\""},
    {"trommel:-1", "not -1"},
    {"trommel:101", "not 101"},
    {"trommel:nan", "\"nan\""},
    {"trommel.bloom:inf", "\"inf\""},
    {"trommel:1e999", "\"1e999\""},
    {"{id=trommel; bits=10}", "unknown option \"bits\""},
    {"{id=trommel; bits_per_key=}", "bits_per_key must be a number"},
    {"{id=trommel; bits_per_key=10; fp_rate=0.01}", "not both"},
    {"{id=trommel:10; fp_rate=0.01}", "not both"},
    {"{id=trommel; fp_rate=0}", "fp_rate must be above 0"},
    {"{id=trommel; fp_rate=1}", "fp_rate must be above 0"},
    {"{id=trommel; allocation=level}", "\"level\""},
    {"{id=trommel.cuckoo; semi_sort=yes}", "\"yes\""},
    {"{id=trommel.bloom; semi_sort=true}", "semi_sort needs kind=cuckoo"},
    {"{id=trommel; level_bits=16,12}", "\"16,12\""},
    {"{id=trommel; level_bits=16:}", "\"16:\""},
    {"{id=trommel; level_bits=16:-2}", "level_bits must be from 0"},
    {"{id=trommel; level_kinds=bloom:rbbon}", "\"rbbon\""},
    {"{id=trommel; max_filter_bytes=-1}", "\"-1\""},
    {"{id=trommel; max_filter_bytes=99999999999G}", "\"99999999999G\""},
    {"{id=trommel; max_filter_bytes=10}", "at least 1024"},
    {"{id=trommel; semi_sort}", "id=trommel; semi_sort"},
    {"{kind=bloom; id = trommel; 10}", "id = trommel; 10"},
    {"{trommel; bits_per_key=10}", "trommel; bits_per_key=10"},
    {"{name=trommel; bits_per_key=10}", "name=trommel"},
};

void ExpectNamed(const std::string& error, const std::string& named) {
  EXPECT_EQ(error.rfind("Invalid argument", 0), 0u) << error;
  EXPECT_NE(error.find(named), std::string::npos) << error;
}

// `route` returns the first error that it meets, as text.
template <typename Route>
void ExpectAllNamedBy(Route route) {
  ASSERT_EQ(trommel_register(), 0);
  for (const InvalidPolicy& invalid : kInvalidPolicies) {
    SCOPED_TRACE(invalid.policy);
    ExpectNamed(route(std::string(invalid.policy)), invalid.named);
  }
  EXPECT_EQ(route("trommel:10"), "OK");
}

std::string InTableOptions(const std::string& policy) {
  return "block_based_table_factory={filter_policy=" + policy + "}";
}

std::string OpenWith(const rocksdb::BlockBasedTableOptions& table) {
  rocksdb::Options options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return Database().TryOpen(options).ToString();
}

TEST(PolicyErrors, AreNamedByCreateFromString) {
  ExpectAllNamedBy([](const std::string& text) {
    std::shared_ptr<const rocksdb::FilterPolicy> policy;
    return rocksdb::FilterPolicy::CreateFromString({}, text, &policy)
        .ToString();
  });
}

TEST(PolicyErrors, AreNamedByConfigure) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb::Options options;
    return Configure(&options, text).ToString();
  });
}

// RocksDB's own parser would build its own filters from these, or none.
TEST(PolicyErrors, IncludeForeignAndMisspeltPoliciesInConfigure) {
  constexpr InvalidPolicy kNotOurs[] = {
      {"tromel:10", R"(named "tromel" and not "trommel"; write trommel:BITS)"},
      {"{id=tromel.bloom; fp_rate=0.1}", R"(named "tromel")"},
      {"10", R"(named "10")"},
      {"nullptr", R"(named "nullptr")"},
      {" ", "is empty"},
      {"bloomfilter:10:false", "one of RocksDB's own"},
      {"{id=ribbonfilter:10; bloom_before_level=1}", "one of RocksDB's own"},
      {"rocksdb.BloomFilter:10", "one of RocksDB's own"},
      {"{kind=bloom}", "with an id"},
      {"filter_policy=trommel:10", "with an id"}};
  for (const InvalidPolicy& invalid : kNotOurs) {
    rocksdb::Options options;
    ExpectNamed(Configure(&options, invalid.policy).ToString(), invalid.named);
  }
}

TEST(PolicyErrors, AreNamedByOpenWhenTheyReplaceAPolicyNotYetInUse) {
  rocksdb::Options options;
  const rocksdb::Status status = rocksdb::GetOptionsFromString(
      rocksdb::ConfigOptions(), OptionsFrom(InTableOptions("trommel:7")),
      InTableOptions("trommel:1o"), &options);
  ExpectNamed((status.ok() ? Database().TryOpen(options) : status).ToString(),
              "\"1o\"");
}

TEST(PolicyErrors, AreNamedByGetOptionsFromString) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb::Options options;
    return rocksdb::GetOptionsFromString({}, InTableOptions(text), &options)
        .ToString();
  });
}

// With a default ConfigOptions, RocksDB discards the error while it parses.
TEST(PolicyErrors, AreNamedByOpenAfterGetOptionsFromEscapedString) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb::Options options;
    const rocksdb::Status status = rocksdb::GetOptionsFromString(
        rocksdb::ConfigOptions(), {}, InTableOptions(text), &options);
    return (status.ok() ? Database().TryOpen(options) : status).ToString();
  });
}

TEST(PolicyErrors, AreNamedByGetBlockBasedTableOptionsFromString) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb::BlockBasedTableOptions table;
    return rocksdb::GetBlockBasedTableOptionsFromString(
               {}, {}, "filter_policy=" + text, &table)
        .ToString();
  });
}

TEST(PolicyErrors, AreNamedByOpenWhenParsingDiscardsErrors) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb::ConfigOptions config;
    config.invoke_prepare_options = false;
    rocksdb::BlockBasedTableOptions table;
    const rocksdb::Status status = rocksdb::GetBlockBasedTableOptionsFromString(
        config, {}, "filter_policy=" + text, &table);
    return status.ok() ? OpenWith(table) : status.ToString();
  });
}

TEST(PolicyErrors, AreNamedByLoadOptionsFromFile) {
  const TempDir dir;
  ExpectAllNamedBy([&](const std::string& text) {
    std::ofstream(dir / "OPTIONS")
        << "[Version]\nrocksdb_version=7.0.3\noptions_file_version=1.1\n"
           "[DBOptions]\n[CFOptions \"default\"]\n"
           "[TableOptions/BlockBasedTable \"default\"]\nfilter_policy="
        << text << "\n";
    rocksdb::DBOptions db_options;
    std::vector<rocksdb::ColumnFamilyDescriptor> families;
    return rocksdb::LoadOptionsFromFile(rocksdb::ConfigOptions(),
                                        dir / "OPTIONS", &db_options, &families)
        .ToString();
  });
}

TEST(PolicyErrors, AreNamedByTheCApi) {
  ExpectAllNamedBy([](const std::string& text) {
    rocksdb_options_t* base = rocksdb_options_create();
    rocksdb_options_t* options = rocksdb_options_create();
    char* error = nullptr;
    rocksdb_get_options_from_string(base, InTableOptions(text).c_str(), options,
                                    &error);
    std::string result = error == nullptr ? "OK" : error;
    rocksdb_free(error);
    rocksdb_options_destroy(options);
    rocksdb_options_destroy(base);
    return result;
  });
}

TEST(PolicyErrors, InTheFactorysArgumentsAreNamedByOpen) {
  rocksdb::BlockBasedTableOptions table;
  table.filter_policy = NewFilterPolicy(-3);
  ExpectNamed(OpenWith(table), "not -3");
  table.filter_policy = NewFilterPolicy(std::nan(""));
  ExpectNamed(OpenWith(table), "nan");

  PolicyOptions options;
  options.kind = "blom";
  table.filter_policy = NewFilterPolicy(options);
  ExpectNamed(OpenWith(table), "\"blom\"");
}

TEST(PolicyErrors, AreNotLostByWritingThePolicyOut) {
  EXPECT_ANY_THROW(PolicyFrom(NewFilterPolicy(-3)->ToString({})));
}

// CreateColumnFamily does not ask the table factory to validate.
TEST(PolicyErrors, InANewColumnFamilyAreReportedOrLogged) {
  rocksdb::BlockBasedTableOptions table;
  table.filter_policy = NewFilterPolicy(-3);
  rocksdb::ColumnFamilyOptions options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  Database db;
  db.Open({});
  rocksdb::ColumnFamilyHandle* handle = nullptr;
  const rocksdb::Status status =
      db->CreateColumnFamily(options, "new", &handle);
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> family(handle);
  if (!status.ok()) return ExpectNamed(status.ToString(), "not -3");

  Require(db->Put({}, handle, "a", ""));
  Require(db->Put({}, handle, "z", ""));
  Require(db->Flush({}, handle));
  std::string value;
  EXPECT_EQ(CountFilterRejections([&] {
              EXPECT_TRUE(db->Get({}, handle, "m", &value).IsNotFound());
            }),
            1u);
  EXPECT_NE(db.InfoLog().find("not -3"), std::string::npos);
  EXPECT_EQ(WrittenPolicy(LatestOptions(db).families.at(1).options), "trommel");
}

TEST(PolicyErrors, ThatTheFirstReleaseWroteToAnOptionsFileAreLoadedAndLogged) {
  Database db;
  db.Open(OptionsFrom(InTableOptions("trommel.invalid")));
  db.WriteEvenKeys(1000);
  EXPECT_NEAR(db.FilterBytes(), 1250, 250);
  EXPECT_NE(db.InfoLog().find("record an invalid policy"), std::string::npos);
}

TEST(PolicyErrors, InAPrefixExtractorAreNamed) {
  Register();
  for (const std::string id :
       {"trommel.delimiter", "trommel.delimiter:", "trommel.delimiter:ab",
        "trommel.delimiter:0x1g", "trommel.delimiter:0x-1",
        "trommel.delimiter:0x100", "trommel.delimeter:/"}) {
    rocksdb::Options options;
    ExpectNamed(
        rocksdb::GetOptionsFromString(rocksdb::ConfigOptions(), {},
                                      "prefix_extractor=" + id, &options)
            .ToString(),
        "cannot read: " + id);
  }
}

}  // namespace
}  // namespace trommel::test
