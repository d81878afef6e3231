#include <gtest/gtest.h>
#include <rocksdb/convenience.h>

#include <locale>
#include <string>

#include "tests/plugin/stored_options.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

std::string Written(const rocksdb::FilterPolicy& policy) {
  return policy.ToString(rocksdb::ConfigOptions());
}

struct Spelling {
  const char* given;
  const char* written;
};

constexpr Spelling kSpellings[] = {
    {"trommel", "trommel"},
    {"trommel:10", "trommel:10"},
    {"trommel:0", "trommel:0"},
    {"trommel:fit", "trommel:fit"},
    {"trommel:512M", "trommel:512M"},
    {"trommel:1.5GiB", "trommel:1536M"},
    {"{id=trommel:fit; memory=512M}", "trommel:512M"},
    {"{id=trommel; memory=5000; kind=ribbon}",
     "{id=trommel:5000B;kind=ribbon;}"},
    {"{id=trommel:1G; memory=0}", "trommel:fit"},
    {"{id=trommel:9; follow_lookups=true}", "trommel:9"},
    {"{id=trommel:9; follow_lookups=0}",
     "{id=trommel:9;follow_lookups=false;}"},
    {"trommel.bloom", "trommel.bloom"},
    {"trommel.auto:9.50", "trommel.auto:9.5"},
    {"trommel.cuckoo:12.6", "trommel.cuckoo:12.6"},
    {"trommel:0.30000000000000004", "trommel:0.30000000000000004"},
    {"{id=trommel; kind=cuckoo; bits_per_key=12.6; allocation=uniform; "
     "semi_sort=true}",
     "{id=trommel.cuckoo:12.6;semi_sort=true;}"},
    {"{id=trommel; kind=bloom; fp_rate=1e-5}",
     "{id=trommel;kind=bloom;fp_rate=1e-05;}"},
    {"{id=trommel.bloom:8; bits_per_key=9; allocation=levels}",
     "{id=trommel:9;kind=bloom;}"},
    {"{id=trommel:7; level_bits={20 : 14.5:0}; level_kinds=bloom:auto; "
     "max_filter_bytes=2M}",
     "{id=trommel:7;level_bits=20:14.5:0;level_kinds=bloom:auto;"
     "max_filter_bytes=2097152;}"},
};

TEST(PolicyString, EveryOptionSurvivesTheOptionsFile) {
  Database db;
  for (const Spelling& spelling : kSpellings) {
    SCOPED_TRACE(spelling.given);
    EXPECT_EQ(Written(*PolicyFrom(spelling.given)), spelling.written);
    db.Open(OptionsFrom("block_based_table_factory={filter_policy=" +
                        std::string(spelling.given) + "}"));
    EXPECT_EQ(WrittenPolicy(LatestOptions(db).families.at(0).options),
              spelling.written);
  }
}

TEST(PolicyString, PoliciesAreEquivalentOnlyToTheirEquals) {
  for (const Spelling& one : kSpellings) {
    for (const Spelling& other : kSpellings) {
      std::string mismatch;
      EXPECT_EQ(PolicyFrom(one.given)->AreEquivalent(
                    {}, PolicyFrom(other.written).get(), &mismatch),
                std::string(one.written) == other.written)
          << one.given << " and " << other.written;
    }
  }
  std::string mismatch;
  EXPECT_FALSE(PolicyFrom("{id=trommel; fp_rate=0.1}")
                   ->AreEquivalent({}, PolicyFrom("trommel").get(), &mismatch));
}

TEST(PolicyString, TheFactoryAndTheStringAgree) {
  EXPECT_EQ(Written(*NewFilterPolicy()), "trommel:10");
  PolicyOptions options;
  options.kind = "cuckoo";
  options.bits_per_key = 12.6;
  options.allocation = PolicyOptions::Allocation::kUniform;
  options.semi_sort = true;
  EXPECT_EQ(Written(*NewFilterPolicy(options)),
            "{id=trommel.cuckoo:12.6;semi_sort=true;}");
}

TEST(PolicyString, ANewPolicyInheritsNothingFromTheOneItReplaces) {
  auto policy = PolicyFrom("{id=trommel:7; max_filter_bytes=2M}");
  Require(rocksdb::FilterPolicy::CreateFromString(
      {}, "{id=trommel; fp_rate=0.5}", &policy));
  EXPECT_EQ(Written(*policy), "{id=trommel;fp_rate=0.5;}");
}

TEST(PolicyString, OptionsWithNoIdChangeOnlyThemselves) {
  for (const Spelling& spelling : kSpellings) {
    auto policy = PolicyFrom(spelling.given);
    Require(rocksdb::FilterPolicy::CreateFromString({}, "{max_filter_bytes=4K}",
                                                    &policy));
    const std::string written = Written(*policy);
    EXPECT_NE(written.find("max_filter_bytes=4096;"), std::string::npos);
    const bool had_cap =
        std::string(spelling.given).find("=2M") != std::string::npos;
    Require(rocksdb::FilterPolicy::CreateFromString(
        {}, had_cap ? "max_filter_bytes=2M" : "max_filter_bytes=0", &policy));
    EXPECT_EQ(Written(*policy), spelling.written);
  }
}

TEST(PolicyString, UnknownOptionsAreSkippedOnRequest) {
  Register();
  rocksdb::ConfigOptions config;
  config.ignore_unknown_options = true;
  std::shared_ptr<const rocksdb::FilterPolicy> policy;
  Require(rocksdb::FilterPolicy::CreateFromString(
      config, "{id=trommel:7; from_the_future=1}", &policy));
  EXPECT_EQ(Written(*policy), "trommel:7");
}

TEST(PolicyString, APolicyInUseCannotBeChanged) {
  const auto shared = PolicyFrom("trommel:7");
  auto& policy = const_cast<rocksdb::FilterPolicy&>(*shared);
  rocksdb::ConfigOptions config;
  config.mutable_options_only = true;
  EXPECT_TRUE(policy.ConfigureFromString(config, "bits_per_key=7").ok());
  EXPECT_FALSE(policy.ConfigureFromString(config, "bits_per_key=8").ok());
  EXPECT_FALSE(policy.ConfigureFromString(config, "bits_per_key=x").ok());
  EXPECT_FALSE(policy.ConfigureFromString({}, "bits_per_key=8").ok());
  EXPECT_EQ(Written(policy), "trommel:7");
}

// The C++ library finds a locale's facets by their type information.
#ifdef __cpp_rtti
TEST(PolicyString, NumbersIgnoreTheHostsLocale) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before =
      std::locale::global(std::locale(std::locale(), new DecimalComma));
  const std::string written = Written(*PolicyFrom("trommel:9.5"));
  std::locale::global(before);
  EXPECT_EQ(written, "trommel:9.5");
}
#endif

}  // namespace
}  // namespace trommel::test
