#include "tools/sst/analyse/runs.h"

#include <gtest/gtest.h>

namespace trommel::tools::sst {
namespace {

TEST(ShareOfLookups, IsTheShareOfKeysInOverlappingFiles) {
  const std::vector<std::vector<FileRange>> runs = {
      {{"a", "b", 10}}, {{"n", "z", 60}, {"a", "m", 30}}};
  EXPECT_EQ(ShareOfLookups(runs, KeyOrder("leveldb.BytewiseComparator", 0)),
            (std::vector<double>{0.4, 1}));
  EXPECT_EQ(ShareOfLookups(runs, KeyOrder("unknown", 0)),
            (std::vector<double>{1, 1}));
}

}  // namespace
}  // namespace trommel::tools::sst
