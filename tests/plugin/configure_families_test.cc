#include <gtest/gtest.h>

#include <vector>

#include "tests/plugin/stored_options.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

// SetOptions changes a single option in the policy object itself, so a shared
// object would carry the change to the other column families.
TEST(Configure, GivesEachColumnFamilyAPolicyOfItsOwn) {
  rocksdb::Options options;
  std::vector<rocksdb::ColumnFamilyDescriptor> families = {{"default", options},
                                                           {"other", options}};
  Require(Configure(&options, &families, "trommel:10"));
  EXPECT_NE(TableOptionsOf(families[0].options).filter_policy,
            TableOptionsOf(families[1].options).filter_policy);
}

}  // namespace
}  // namespace trommel::test
