#include <gtest/gtest.h>
#include <rocksdb/convenience.h>

#include <string>

#include "tests/plugin/filter_writer.h"
#include "trommel/rocksdb.h"

namespace {
int loaded_minor_version = ROCKSDB_MINOR;
}  // namespace

// Stands in for the library's, so that another version seems to be loaded.
std::string ROCKSDB_NAMESPACE::GetRocksVersionAsString(bool /*with_patch*/) {
  return std::to_string(ROCKSDB_MAJOR) + "." +
         std::to_string(loaded_minor_version);
}

namespace trommel::test {
namespace {

TEST(AnotherRocksDb, IsRefusedAndNeverGetsABuilder) {
  const FilterWriter writer("trommel");
  loaded_minor_version = 99;
  std::shared_ptr<const rocksdb::FilterPolicy> policy;
  const rocksdb::Status status =
      rocksdb::FilterPolicy::CreateFromString({}, "trommel:10", &policy);
  policy = NewFilterPolicy();
  loaded_minor_version = ROCKSDB_MINOR;

  EXPECT_TRUE(status.IsInvalidArgument());
  EXPECT_NE(status.ToString().find(".99 is loaded"), std::string::npos);
  EXPECT_TRUE(policy->ValidateOptions({}, {}).IsInvalidArgument());
  EXPECT_EQ(policy->GetBuilderWithContext(writer.context), nullptr);
}

}  // namespace
}  // namespace trommel::test
