#include <gtest/gtest.h>
#include <rocksdb/utilities/object_registry.h>

#include "bench/scenes/run_scene.h"
#include "plugin/rocksdb_version.h"
#include "tests/bench/command.h"

namespace trommel::bench {
namespace {

// Says "maybe" to every key but one.
class ForgetfulPolicy final : public rocksdb::FilterPolicy {
 public:
  explicit ForgetfulPolicy(std::string forgotten)
      : forgotten_(std::move(forgotten)) {}

  const char* Name() const override { return "forgetful"; }
  const char* CompatibilityName() const override { return Name(); }

  rocksdb::FilterBitsBuilder* GetBuilderWithContext(
      const rocksdb::FilterBuildingContext& context) const override {
    return bloom_->GetBuilderWithContext(context);
  }

  rocksdb::FilterBitsReader* GetFilterBitsReader(
      const rocksdb::Slice& /*block*/) const override {
    struct Reader final : rocksdb::FilterBitsReader {
      using FilterBitsReader::MayMatch;
      bool MayMatch(const rocksdb::Slice& key) override {
        return key != forgotten;
      }
      std::string forgotten;
    };
    auto* reader = new Reader;
    reader->forgotten = forgotten_;
    return reader;
  }

 private:
  std::string forgotten_;
  std::unique_ptr<const rocksdb::FilterPolicy> bloom_{
      rocksdb::NewBloomFilterPolicy(10)};
};

TEST(LostKeys, OneIsNoticedWhereverItLies) {
  rocksdb::ObjectLibrary::Default()->AddFactory<const rocksdb::FilterPolicy>(
      rocksdb::ObjectLibrary::PatternEntry("forget", false).AddSeparator(":"),
      [](const std::string& text,
         std::unique_ptr<const rocksdb::FilterPolicy>* owner, std::string*) {
        *owner =
            std::make_unique<ForgetfulPolicy>(text.substr(text.find(':') + 1));
        return owner->get();
      });
  Scene scene = ParseScene("tree");
  scene.keys = 1001;
  scene.flushes = 9;
  scene.lookups = 10;
  const DataSet data(scene);
  for (const size_t index : {0, 33, 500, 1000}) {
    scene.policies.push_back("forget:" + std::string(data.key(index)));
  }
  const SceneReport report = RunScene(scene);
  ASSERT_EQ(report.outcomes.size(), 4);
  for (const Outcome& outcome : report.outcomes) {
    EXPECT_EQ(outcome.wrong.lost_keys, 1) << outcome.policy().name;
  }
}

// The compaction filter drops whatever is compacted: 6 flushes of the 9.
TEST(LostKeys, FailTheRun) {
  test::ExpectFailure(
      test::RunBench(
          "--policy none --keys 900 --flushes 9 --lookups 10 --value-size 0 "
          "--options compaction_filter=RemoveEmptyValueCompactionFilter"),
      1, "none lost 600 keys");
  test::ExpectFailure(
      test::RunBench(
          "--scene found --policy none --keys 900 --flushes 9 --value-size 0 "
          "--options compaction_filter=RemoveEmptyValueCompactionFilter"),
      1, "none lost");
}

}  // namespace
}  // namespace trommel::bench
