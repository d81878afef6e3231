#include <gtest/gtest.h>

#include <iostream>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/base/hash.h"
#include "core/base/simd.h"
#include "tests/golden/ledger.h"
#include "tests/support/full_answer.h"
#include "trommel/bloom_cascade.h"
#include "trommel/bloom_filter.h"
#include "trommel/compressed_bloom_filter.h"
#include "trommel/counting_bloom_filter.h"
#include "trommel/known_false_positives.h"
#include "trommel/scalable_bloom_filter.h"
#include "trommel/static_filter.h"

namespace trommel::golden {
namespace {

constexpr uint64_t kKeys = 300;
// The cells of an invertible table are as wide as the longest key.
constexpr uint64_t kInvertibleKeys = 5;
constexpr double kRate = 0.02;

struct Sample {
  std::string bytes;
  uint64_t keys = kKeys;
};

std::vector<Key> FirstKeys(uint64_t count) {
  std::vector<Key> keys(count);
  for (uint64_t i = 0; i < count; ++i) keys[i] = KeyAt(i);
  return keys;
}

// Every tenth key goes in twice, and the first `first_copies` times more.
Sample Filled(MutableFilter&& filter, int first_copies = 0) {
  for (const Key key : FirstKeys(kKeys)) filter.Insert(key);
  for (uint64_t i = 0; i < kKeys; i += 10) filter.Insert(KeyAt(i));
  for (int i = 0; i < first_copies; ++i) filter.Insert(KeyAt(0));
  return {filter.Save()};
}

Sample Static(std::string_view kind) {
  StaticFilter::Builder builder(kind);
  for (const Key key : FirstKeys(kKeys)) builder.Add(key);
  return {builder.BuildWithBitsPerKey(10).Save()};
}

Sample Attenuated() {
  AttenuatedBloomFilter filter(3, kKeys / 3, kRate);
  for (uint32_t i = 0; i < kKeys; ++i) filter.Insert(KeyAt(i), i % 3);
  return {filter.Save()};
}

Sample Invertible() {
  InvertibleBloomTable table({24, 4}, InvertibleBloomTable::Shape{40, 4});
  for (uint64_t i = 0; i < kInvertibleKeys; ++i) {
    table.Insert(KeyAt(i), std::to_string(i * i));
  }
  return {table.Save(), kInvertibleKeys};
}

Sample Values() {
  std::vector<ValueMap::Entry> entries(kKeys);
  for (uint64_t i = 0; i < kKeys; ++i) entries[i] = {KeyAt(i), i % 23};
  return {ValueMap(entries, kRate).Save()};
}

std::map<std::string, Sample> BuildSamples() {
  using Method = SpectralBloomFilter::Method;
  using Mode = FingerprintTable::Mode;
  const std::vector<Key> members = FirstKeys(kKeys);
  const std::vector<Key> universe = FirstKeys(5 * kKeys);
  return {
      {"static-bloom", Static("bloom")},
      {"static-cuckoo", Static("cuckoo")},
      {"static-ribbon", Static("ribbon")},
      {"bloom", Filled(BloomFilter(kKeys, kRate))},
      {"cuckoo", Filled(CuckooFilter(CuckooFilter::Shape{100, 9, false}))},
      {"cuckoo-semi-sorted",
       Filled(CuckooFilter(CuckooFilter::Shape{100, 9, true}))},
      {"counting", Filled(CountingBloomFilter(kKeys, kRate), 20)},
      {"spectral-selection",
       Filled(SpectralBloomFilter(Method::kMinimumSelection, kKeys, kRate))},
      {"spectral-increase",
       Filled(SpectralBloomFilter(Method::kMinimalIncrease, kKeys, kRate), 20)},
      {"scalable", Filled(ScalableBloomFilter(kKeys / 8, kRate))},
      {"compressed", Filled(CompressedBloomFilter(kKeys, kRate))},
      {"attenuated", Attenuated()},
      {"cascade", {BloomCascade(members, universe).Save()}},
      {"known-false-positives",
       {KnownFalsePositives(members, universe, kRate).Save()}},
      {"invertible", Invertible()},
      {"value-map", Values()},
      {"fingerprint-set", Filled(FingerprintTable(Mode::kSet, kKeys, kRate))},
      {"fingerprint-multiset",
       Filled(FingerprintTable(Mode::kMultiset, kKeys, kRate), 5)},
      {"perfect-hash", {PerfectHashFilter(members, kRate).Save()}},
  };
}

// Also checks that no key is lost.
uint64_t FileAnswers(std::string_view bytes, uint64_t keys) {
  const std::unique_ptr<Filter> filter = LoadFilter(bytes);
  std::string answers;
  for (uint64_t i = 0; i < keys + kAbsentKeys; ++i) {
    const std::string answer = test::FullAnswer(*filter, KeyAt(i));
    EXPECT_TRUE(i >= keys || answer != "no") << "key " << i << " is lost";
    answers += answer + '\n';
  }
  return HashKey(answers);
}

// The promise is that stored bytes keep their answers. A better builder is free
// to write other bytes, so these are not compared with the golden files.
TEST(GoldenFilterFiles, HoldASampleOfEveryFormThatIsWritten) {
  std::set<std::string> recorded;
  for (const Record& record : Records("filter_file/"))
    recorded.insert(record.path);
  for (const auto& [name, sample] : BuildSamples()) {
    const std::string path = "filter_file/" + name;
    const uint64_t answers = FileAnswers(sample.bytes, sample.keys);
    // CI compares these lines between CPUs. zstd's own bytes are no promise.
    if (name != "compressed") {
      std::cout << "built " << path << ' ' << HashKey(sample.bytes) << '\n';
    }
    if (ShouldAdd(path)) {
      WriteGolden(path, sample.bytes);
      AddRecord({path, sample.keys, answers});
    } else {
      EXPECT_EQ(recorded.count(path), 1U) << path << " is not in the ledger";
    }
  }
}

TEST(FilterFiles, AreTheSameFromEveryInstructionSet) {
  if (SupportedSimd().size() < 2) GTEST_SKIP() << "this CPU has only one";
  const std::map<std::string, Sample> usual = BuildSamples();
  for (const Simd simd : SupportedSimd()) {
    const ScopedSimd scoped(simd);
    for (const auto& [name, sample] : BuildSamples()) {
      EXPECT_TRUE(sample.bytes == usual.at(name).bytes)
          << name << " differs on " << SimdName(simd);
    }
  }
}

TEST(GoldenFilterFiles, AnswerAsWhenTheyWereWritten) {
  for (const Simd simd : SupportedSimd()) {
    const ScopedSimd scoped(simd);
    for (const Record& record : Records("filter_file/")) {
      SCOPED_TRACE(record.path + " on " + std::string(SimdName(simd)));
      EXPECT_EQ(FileAnswers(ReadGolden(record.path), record.keys),
                record.answers);
    }
  }
}

TEST(GoldenFilterFiles, KeepTheirAnswersWhenSavedAgain) {
  for (const Record& record : Records("filter_file/")) {
    const std::string saved = LoadFilter(ReadGolden(record.path))->Save();
    EXPECT_EQ(FileAnswers(saved, record.keys), record.answers) << record.path;
  }
}

TEST(GoldenFilterFiles, CoverEveryStructure) {
  std::set<FilterType> types;
  for (const Record& record : Records("filter_file/")) {
    types.insert(LoadFilter(ReadGolden(record.path))->type());
  }
  EXPECT_EQ(types.size(), static_cast<size_t>(FilterType::kPerfectHash));
}

}  // namespace
}  // namespace trommel::golden
