// DB::SetOptions either changes the policy of a live database, or leaves it as
// it was. Either way, the OPTIONS file loads.
#include <gtest/gtest.h>

#include <string>

#include "tests/plugin/stored_options.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

constexpr char kTableOption[] = "block_based_table_factory";
constexpr char kPolicyOption[] = "table_factory.filter_policy";
constexpr char kRatePolicy[] = "{id=trommel;kind=bloom;fp_rate=0.001;}";

class LivePolicy : public testing::Test {
 protected:
  void Open(const std::string& policy) {
    options_ = OptionsFrom("disable_auto_compactions=true");
    Require(Configure(&options_, policy));
    db_.Open(options_);
  }

  rocksdb::Status Set(const std::string& name, const std::string& value) {
    return db_->SetOptions({{name, value}});
  }

  // The two ways to give a whole policy.
  rocksdb::Status SetPolicy(const std::string& option,
                            const std::string& policy) {
    return Set(option, option == kTableOption ? "{filter_policy=" + policy + "}"
                                              : policy);
  }

  void ExpectPolicy(const std::string& policy) {
    EXPECT_EQ(WrittenPolicy(db_->GetOptions()), policy);
    EXPECT_EQ(WrittenPolicy(LatestOptions(db_).families.at(0).options), policy);
  }

  // Of a new file, in which no key may be lost.
  double NextBitsPerKey() {
    constexpr int kKeys = 4000;
    const uint64_t before = db_.FilterBytes();
    db_.WriteEvenKeys(kKeys);
    EXPECT_EQ(db_.CountEvenKeys(kKeys), kKeys);
    return 8.0 * (db_.FilterBytes() - before) / kKeys;
  }

  rocksdb::Options options_;
  Database db_;
};

class ChangedPolicy : public LivePolicy {
  void SetUp() override {
    if (!TROMMEL_HAS_MUTABLE_TABLE_OPTIONS) GTEST_SKIP() << "needs RocksDB 9.8";
  }
};

TEST_F(LivePolicy, IsNotChangedBeforeRocksDb98) {
  if (TROMMEL_HAS_MUTABLE_TABLE_OPTIONS)
    GTEST_SKIP() << "needs RocksDB before 9.8";
  Open(kRatePolicy);
  for (const char* option : {kTableOption, kPolicyOption}) {
    for (const char* policy :
         {"trommel", "trommel:7", "trommel:1o", "{max_filter_bytes=4K}"}) {
      EXPECT_FALSE(SetPolicy(option, policy).ok()) << option << " " << policy;
    }
  }
  EXPECT_FALSE(Set("table_factory.filter_policy.bits_per_key", "12").ok());
  EXPECT_FALSE(
      Set("table_factory.filter_policy.trommel.bits_per_key", "12").ok());
  ExpectPolicy(kRatePolicy);
}

TEST_F(ChangedPolicy, BuildsTheNextFilesAndLeavesTheCallersOptions) {
  for (const char* option : {kTableOption, kPolicyOption}) {
    Open("trommel.ribbon:5");
    EXPECT_NEAR(NextBitsPerKey(), 5, 1);
    Require(SetPolicy(option, "trommel.bloom:20"));
    ExpectPolicy("trommel.bloom:20");
    EXPECT_NEAR(NextBitsPerKey(), 20, 4);
    EXPECT_EQ(WrittenPolicy(options_), "trommel.ribbon:5");
  }
}

TEST_F(ChangedPolicy, WithAnIdInheritsNothing) {
  for (const char* option : {kTableOption, kPolicyOption}) {
    Open(kRatePolicy);
    Require(SetPolicy(option, "trommel"));
    ExpectPolicy("trommel");
  }
}

TEST_F(ChangedPolicy, WithNoIdKeepsItsOtherOptions) {
  for (const char* option : {kTableOption, kPolicyOption}) {
    Open(kRatePolicy);
    Require(SetPolicy(option, "{max_filter_bytes=2K}"));
    ExpectPolicy(
        "{id=trommel;kind=bloom;fp_rate=0.001;max_filter_bytes=2048;}");
    EXPECT_NEAR(NextBitsPerKey(), 4, 0.8);
    Require(SetPolicy(option, "{bits_per_key=3}"));
    ExpectPolicy("{id=trommel:3;kind=bloom;max_filter_bytes=2048;}");
    EXPECT_EQ(WrittenPolicy(options_), kRatePolicy);
  }
}

TEST_F(ChangedPolicy, TakesOneOptionByName) {
  Open("trommel.ribbon:5");
  Require(Set("table_factory.filter_policy.bits_per_key", "12"));
  ExpectPolicy("trommel.ribbon:12");
  EXPECT_NEAR(NextBitsPerKey(), 12, 2);
  Require(Set("table_factory.filter_policy.fp_rate", "0.125"));
  ExpectPolicy("{id=trommel.ribbon;fp_rate=0.125;}");
  EXPECT_NEAR(NextBitsPerKey(), 3, 0.7);
}

TEST_F(ChangedPolicy, GivesABudgetItsNewAverage) {
  Open("trommel:5");
  EXPECT_NEAR(NextBitsPerKey(), 5, 1.25);
  Require(Set("table_factory.filter_policy.bits_per_key", "16"));
  db_.Compact();
  EXPECT_NEAR(8.0 * db_.FilterBytes() / 4000, 16, 4);
  EXPECT_EQ(db_.CountEvenKeys(4000), 4000);
}

// RocksDB discards the error, so the log has it.
TEST_F(ChangedPolicy, StaysAsItWasIfTheChangeIsInvalid) {
  const struct {
    const char* name;
    const char* value;
    const char* logged;
  } changes[] = {
      {kTableOption, "{filter_policy=trommel:1o}", "\"1o\""},
      {kPolicyOption, "trommel.blom:10", "unknown kind \"blom\""},
      {kPolicyOption, "{id=trommel; semi_sort}", "cannot read the policy"},
      {kPolicyOption, "{bits=12}", "unknown option \"bits\""},
      {kTableOption, "{filter_policy={semi_sort=true}}", "needs kind=cuckoo"},
      {"table_factory.filter_policy.bits_per_key", "101", "not 101"}};
  Open(kRatePolicy);
  for (const auto& [name, value, logged] : changes) {
    SCOPED_TRACE(value);
    Set(name, value).PermitUncheckedError();
    ExpectPolicy(kRatePolicy);
    EXPECT_NEAR(NextBitsPerKey(), 15.5, 3);
    EXPECT_NE(db_.InfoLog().find(logged), std::string::npos);
  }
  options_.table_factory = db_->GetOptions().table_factory;
  EXPECT_TRUE(db_.TryOpen(options_).ok());
}

TEST_F(ChangedPolicy, ThatIsInvalidAfterABuiltInOneLeavesALoadableFile) {
  db_.Open(
      OptionsFrom("block_based_table_factory={filter_policy=bloomfilter:5}"));
  SetPolicy(kTableOption, "trommel:1o").PermitUncheckedError();
  EXPECT_EQ(WrittenPolicy(LatestOptions(db_).families.at(0).options),
            "trommel");
  EXPECT_NEAR(NextBitsPerKey(), 10, 2.5);
  EXPECT_NE(db_.InfoLog().find("\"1o\""), std::string::npos);
  Require(SetPolicy(kTableOption, "trommel.ribbon:7"));
  ExpectPolicy("trommel.ribbon:7");
}

TEST_F(ChangedPolicy, CanGoBackToABuiltInOne) {
  Open("trommel:20");
  NextBitsPerKey();
  Require(SetPolicy(kTableOption, "bloomfilter:5"));
  EXPECT_NEAR(NextBitsPerKey(), 5, 1.25);
}

// RocksDB would apply these to the object that builders are using.
TEST_F(LivePolicy, RefusesOptionsThatAreAddressedToItsId) {
  Open("trommel:10");
  for (const char* value :
       {"12", "1o", "{bits_per_key=12}", "{bits_per_key=1o}", "kind=bloom"}) {
    EXPECT_FALSE(
        Set("table_factory.filter_policy.trommel:10.bits_per_key", value).ok())
        << value;
  }
  ExpectPolicy("trommel:10");
  EXPECT_EQ(WrittenPolicy(options_), "trommel:10");
}

}  // namespace
}  // namespace trommel::test
