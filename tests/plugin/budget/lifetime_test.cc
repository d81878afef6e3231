// Objects that share the budget's state, ended in every order. Most telling
// under AddressSanitizer.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "bench/common/open_db.h"
#include "tests/support/database.h"
#include "trommel/rocksdb.h"

namespace trommel::test {
namespace {

enum class Step { kDestroyOptions, kDropFamily, kReopen, kReleaseIterator };

class TwoFamilies {
 public:
  TwoFamilies() {
    options_ = OptionsFrom(
        "create_if_missing=true; create_missing_column_families=true;"
        "level0_file_num_compaction_trigger=2;"
        "block_based_table_factory={cache_index_and_filter_blocks=true}");
    Require(Configure(&*options_, "trommel:10"));
    listener_ = options_->listeners.at(0);
    Open(*options_);
    WriteAndRead();
    iterator_.reset(db_->NewIterator({}, handles_[1]));
  }

  void Take(Step step) {
    if (step == Step::kDestroyOptions) {
      options_.reset();
    } else if (step == Step::kDropFamily) {
      Require(db_->DropColumnFamily(handles_[1]));
      Require(db_->DestroyColumnFamilyHandle(handles_[1]));
      Require(
          db_->CreateColumnFamily(db_->GetOptions(), "other", &handles_[1]));
    } else if (step == Step::kReopen) {
      rocksdb::Options options = options_.value_or(db_->GetOptions());
      // These two belong to the database that is about to close.
      options.info_log.reset();
      options.sst_file_manager.reset();
      Close();
      Open(options);
    } else {
      iterator_.reset();
    }
    WriteAndRead();
  }

  void Close() {
    iterator_.reset();
    for (auto* handle : handles_)
      Require(db_->DestroyColumnFamilyHandle(handle));
    db_.reset();
  }

  bool ListenerIsGone() const { return listener_.expired(); }

 private:
  void Open(const rocksdb::Options& options) {
    Require(bench::OpenDb(options, dir_.path(),
                          {{"default", options}, {"other", options}}, &handles_,
                          &db_));
  }

  // Leaves the compactions running.
  void WriteAndRead() {
    rocksdb::WriteOptions unlogged;
    unlogged.disableWAL = true;
    for (rocksdb::ColumnFamilyHandle* family : handles_) {
      for (int i = 0; i < 100; ++i) {
        Require(db_->Put(unlogged, family, NumberedKey(2 * i), "value"));
      }
      Require(db_->Flush({}, family));
      std::string value;
      for (int i = 0; i < 200; ++i) {
        EXPECT_EQ(db_->Get({}, family, NumberedKey(i), &value).ok(),
                  i % 2 == 0);
      }
    }
  }

  TempDir dir_;
  std::optional<rocksdb::Options> options_;
  std::weak_ptr<rocksdb::EventListener> listener_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> handles_;
  std::unique_ptr<rocksdb::Iterator> iterator_;
};

TEST(Lifetimes, MayEndInAnyOrder) {
  std::array<Step, 4> steps = {Step::kDestroyOptions, Step::kDropFamily,
                               Step::kReopen, Step::kReleaseIterator};
  do {
    TwoFamilies families;
    for (const Step step : steps) families.Take(step);
    families.Close();
    EXPECT_TRUE(families.ListenerIsGone());
  } while (std::next_permutation(steps.begin(), steps.end()));
}

}  // namespace
}  // namespace trommel::test
