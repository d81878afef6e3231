// The application's own listener, beside Trommel's.
#include <gtest/gtest.h>
#include <rocksdb/listener.h>
#include <rocksdb/utilities/object_registry.h>

#include <algorithm>
#include <memory>
#include <string>

#include "tests/plugin/host/host.h"
#include "tests/plugin/stored_options.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

struct MyListener final : rocksdb::EventListener {
  const char* Name() const override { return "mine"; }
};

class OwnListener : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    rocksdb::ObjectLibrary::Default()->AddFactory<rocksdb::EventListener>(
        "mine", [](const std::string& /*id*/,
                   std::unique_ptr<rocksdb::EventListener>* owner,
                   std::string* /*error*/) {
          *owner = std::make_unique<MyListener>();
          return owner->get();
        });
  }

  // Trommel's listener must work, and the application's be stored. Then the
  // same again, from the stored options.
  static void ExpectBothKept(rocksdb::Options options) {
    Database db;
    for (const uint64_t files : {1, 2}) {
      options.disable_auto_compactions = true;
      db.Open(options);
      FlushKeys(*db, {0, 100});
      EXPECT_EQ(ReportedField("files"), std::vector<uint64_t>{files});

      const StoredOptions stored = LatestOptions(db);
      EXPECT_EQ(
          std::count_if(stored.db.listeners.begin(), stored.db.listeners.end(),
                        [](const auto& listener) {
                          return listener->IsInstanceOf("mine");
                        }),
          1);
      options = rocksdb::Options(stored.db, stored.families.at(0).options);
      Require(Configure(&options, "trommel:fit"));
      EXPECT_EQ(options.listeners.size(), 2);
    }
  }
};

TEST_F(OwnListener, IsRestoredIfAddedBeforeConfigure) {
  rocksdb::Options options;
  options.listeners.push_back(std::make_shared<MyListener>());
  Require(Configure(&options, "trommel:fit"));
  ExpectBothKept(options);
}

TEST_F(OwnListener, IsRestoredIfAddedAfterConfigure) {
  rocksdb::Options options;
  Require(Configure(&options, "trommel:fit"));
  options.listeners.push_back(std::make_shared<MyListener>());
  ExpectBothKept(options);
}

TEST_F(OwnListener, IsRestoredIfAnOptionStringNamesBoth) {
  ExpectBothKept(
      OptionsFrom("listeners=mine:trommel;"
                  "block_based_table_factory={filter_policy=trommel:fit}"));
}

}  // namespace
}  // namespace trommel::test
