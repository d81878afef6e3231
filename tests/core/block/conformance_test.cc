// What every kind promises, on every instruction set.
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "core/base/hash.h"
#include "core/base/simd.h"
#include "core/block/block.h"
#include "tests/core/block/guarded_bytes.h"
#include "tests/core/block/support.h"

namespace trommel::test {
namespace {

std::vector<std::string> KindNames() {
  std::vector<std::string> names;
  for (const block::Kind* kind : block::Kinds()) names.emplace_back(kind->name);
  return names;
}

std::string AsIdentifier(std::string name) {
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

// A prime number of sizes, so that taking them in turn follows no pattern in
// the number of keys.
const std::vector<double> kSomeBits = {1,    3.3, 4.3,  5.5,  7,  8.6, 10,
                                       12.6, 16,  17.9, 23.4, 32, 40};

// Hashes that no good hash function would give.
std::vector<Hashes> CrowdedHashes(size_t count) {
  return {Progression(0, 1, count),
          Progression(~uint64_t{0}, ~uint64_t{0}, count),
          Progression(uint64_t{1} << 63, 0x10001, count),
          Progression(12345, uint64_t{1} << 32, count),
          Progression(0, uint64_t{1} << 50, count),
          Progression(uint64_t{1} << 62, 0x9E3779B97F, count)};
}

class Conformance
    : public testing::TestWithParam<std::tuple<std::string, Simd>> {
 protected:
  void SetUp() override {
    const Simd simd = std::get<1>(GetParam());
    if (!IsSupported(simd)) GTEST_SKIP() << "this CPU lacks " << SimdName(simd);
    simd_.emplace(simd);
  }

  // Builds a block, and checks that it is a real filter that holds every hash.
  std::string BuildChecked(const Hashes& hashes, double bits) const {
    std::string bytes = BuildBlock(kind_, hashes, bits);
    const block::Opened opened = block::Open(bytes);
    EXPECT_EQ(opened.kind == nullptr, hashes.empty()) << opened.doubt;
    EXPECT_EQ(Answers(*opened.reader, hashes).find('0'), std::string::npos)
        << "lost one of " << hashes.size() << " keys at " << bits << " bits";
    return bytes;
  }

  void ExpectBytesOfPortableBuild(const std::string& bytes,
                                  const Hashes& hashes, double bits) const {
    if (ActiveSimd() == Simd::kPortable) return;
    const ScopedSimd portable(Simd::kPortable);
    EXPECT_TRUE(bytes == BuildBlock(kind_, hashes, bits))
        << hashes.size() << " keys at " << bits << " bits";
  }

  // Uses all of a reader, with the block against a guard page at either end.
  void ProbeBetweenGuards(std::string_view bytes) {
    for (const bool at_end : {false, true}) {
      const block::Opened opened = block::Open(
          at_end ? guarded_.CopyToEnd(bytes) : guarded_.CopyToStart(bytes));
      const std::string answers = Answers(*opened.reader, spread_);
      ASSERT_EQ(BatchAnswers(*opened.reader, spread_), answers);
      ASSERT_GE(opened.reader->Describe().expected_fp_rate, 0);
      if (opened.kind == nullptr) {
        ASSERT_EQ(answers.find('0'), std::string::npos) << opened.doubt;
      }
    }
  }

  const block::Kind& kind_ = *block::FindKind(std::get<0>(GetParam()));
  std::optional<ScopedSimd> simd_;
  GuardedBytes guarded_{1 << 16};
  // From the lowest hash to nearly the highest.
  const Hashes spread_ = Progression(0, ~uint64_t{0} / 100, 101);
};

TEST_P(Conformance, HoldsEveryKeyInTheSameBytesAtEverySizeTo2000) {
  for (size_t count = 0; count <= 2000 && !HasFailure(); ++count) {
    const Hashes hashes = RandomHashes(count, count);
    const double bits = kSomeBits[count % kSomeBits.size()];
    ExpectBytesOfPortableBuild(BuildChecked(hashes, bits), hashes, bits);
  }
}

TEST_P(Conformance, HoldsEveryKeyInTheSameBytesAtLargeSizes) {
  for (const auto& [count, bits] :
       {std::pair{65'537, 21.3}, {250'000, 7.0}, {1'000'003, 12.6}}) {
    const Hashes hashes = RandomHashes(count, 1);
    ExpectBytesOfPortableBuild(BuildChecked(hashes, bits), hashes, bits);
  }
}

TEST_P(Conformance, HoldsEveryKeyAndAnswersAsPortableCodeDoesAtEveryWidth) {
  const Hashes hashes = RandomHashes(1500, 2);
  const Hashes absent = RandomHashes(3000, 3);
  for (int quarters = 1; quarters <= 170; quarters += 3) {
    const std::string bytes = BuildChecked(hashes, quarters / 4.0);
    if (ActiveSimd() == Simd::kPortable) continue;
    const std::string answers = Answers(*block::Open(bytes).reader, absent);
    const ScopedSimd portable(Simd::kPortable);
    EXPECT_TRUE(answers == Answers(*block::Open(bytes).reader, absent))
        << quarters / 4.0 << " bits";
  }
}

TEST_P(Conformance, HoldsTheEmptyKeyAndBinaryKeys) {
  Hashes hashes = {HashKey("")};
  BuildChecked(hashes, 10);
  for (size_t length = 1; length <= 300; ++length) {
    for (const char byte : {'\0', '\x80', '\xFF'}) {
      hashes.push_back(HashKey(std::string(length, byte)));
    }
  }
  BuildChecked(hashes, 10);
}

TEST_P(Conformance, RepeatsCostNeitherKeysNorSpaceNorRate) {
  constexpr size_t kEntries = 20'000;
  constexpr double kBits = 12.6;
  const size_t asked = block::BytesFor(kEntries, kBits);
  const Hashes absent = RandomHashes(50'000, 4);
  const double most = 50'000 * block::FpRate(kind_, kEntries, asked);
  for (const size_t distinct : {1, 3, 200, 10'000}) {
    const Hashes hashes =
        Repeated(RandomHashes(distinct, 5), kEntries / distinct);
    const std::string bytes = BuildChecked(hashes, kBits);
    ExpectBytesOfPortableBuild(bytes, hashes, kBits);
    EXPECT_LE(bytes.size(), asked) << distinct;
    EXPECT_LE(CountPasses(bytes, absent), most + Tolerance(most)) << distinct;
  }
}

TEST_P(Conformance, HoldsHashesCrowdedIntoOneSpot) {
  for (const auto& [count, bits] :
       {std::pair{9, 30.0}, {300, 4.5}, {10'000, 12.6}}) {
    for (const Hashes& hashes : CrowdedHashes(count)) {
      ExpectBytesOfPortableBuild(BuildChecked(hashes, bits), hashes, bits);
    }
  }
}

TEST_P(Conformance, RateAgreesWithTheModelAndTheDescription) {
  constexpr size_t kKeys = 50'000;
  constexpr size_t kProbes = 400'000;
  const std::string long_prefix(40, 'p');
  for (const auto& [prefix, bits] : {std::pair{"", 5.5},
                                     {"", 12.6},
                                     {"user/0042/", 10.0},
                                     {long_prefix.c_str(), 8.6}}) {
    SCOPED_TRACE(testing::Message() << "'" << prefix << "' at " << bits);
    const std::string bytes =
        BuildChecked(CountingKeyHashes(prefix, 0, kKeys), bits);
    const auto passes = static_cast<double>(
        CountPasses(bytes, CountingKeyHashes(prefix, kKeys, kProbes)));
    for (const double rate :
         {block::FpRate(kind_, kKeys, block::BytesFor(kKeys, bits)),
          block::Open(bytes).reader->Describe().expected_fp_rate}) {
      EXPECT_NEAR(passes, rate * kProbes, Tolerance(rate * kProbes));
    }
  }
}

// `trommel:10` chooses the kind for its upper levels by these modelled rates.
TEST_P(Conformance, ModelAgreesWithTheDescriptionWhereRatesAreTooLowToCount) {
  constexpr size_t kKeys = 20'000;
  const Hashes hashes = RandomHashes(kKeys, 11);
  for (const double bits : {16.0, 20.0, 24.0}) {
    const double model =
        block::FpRate(kind_, kKeys, block::BytesFor(kKeys, bits));
    const std::string bytes = BuildChecked(hashes, bits);
    EXPECT_NEAR(block::Open(bytes).reader->Describe().expected_fp_rate / model,
                1, 0.3)
        << bits;
    // No filter beats the bound of information theory.
    EXPECT_GT(model, std::exp2(-bits)) << bits;
  }
}

TEST_P(Conformance, BatchesOfAnyLengthAnswerAsSingleProbesDo) {
  const Hashes hashes = RandomHashes(2000, 6);
  for (const double bits : {5.5, 12.6, 23.4}) {
    const std::string bytes = BuildChecked(hashes, bits);
    const block::Opened opened = block::Open(bytes);
    Hashes batch;
    for (const uint64_t hash : RandomHashes(150, 7)) {
      ASSERT_EQ(BatchAnswers(*opened.reader, batch),
                Answers(*opened.reader, batch));
      batch.push_back(hash % 2 == 0 ? hash : hashes[hash % hashes.size()]);
    }
  }
}

TEST_P(Conformance, AnswersTheSameAtEveryAlignment) {
  const Hashes probes = RandomHashes(1000, 8);
  const Hashes hashes(probes.begin(), probes.begin() + 500);
  for (const double bits : {7.0, 23.4}) {
    const std::string bytes = BuildChecked(hashes, bits);
    const std::string answers = Answers(*block::Open(bytes).reader, probes);
    for (size_t offset = 0; offset < 64; ++offset) {
      const block::Opened opened =
          block::Open(guarded_.CopyToStart(bytes, offset));
      ASSERT_EQ(Answers(*opened.reader, probes), answers) << offset;
      ASSERT_EQ(BatchAnswers(*opened.reader, probes), answers) << offset;
    }
  }
}

TEST_P(Conformance, ReadsNothingOutsideAWholeBlock) {
  for (int bits = 1; bits <= 36; ++bits) {
    for (const size_t count : {1, 30, 101, 700}) {
      ProbeBetweenGuards(BuildChecked(RandomHashes(count, bits), bits));
    }
  }
}

TEST_P(Conformance, ReadsNothingOutsideACutBlock) {
  for (const double bits : {5.5, 23.4}) {
    const std::string bytes = BuildChecked(RandomHashes(150, 9), bits);
    const std::string trailer =
        bytes.substr(bytes.size() - block::kTrailerBytes);
    for (size_t cut = 0; cut <= bytes.size(); ++cut) {
      ProbeBetweenGuards(bytes.substr(cut));
      ProbeBetweenGuards(bytes.substr(0, cut));
      ProbeBetweenGuards(bytes.substr(0, cut) + trailer);
    }
  }
}

TEST_P(Conformance, ReadsNothingOutsideAScrambledBlock) {
  std::mt19937_64 random(10);
  for (const double bits : kSomeBits) {
    const std::string bytes = BuildChecked(RandomHashes(400, 11), bits);
    for (int round = 0; round < 100; ++round) {
      std::string damaged = bytes;
      for (int change = 0; change < 1 << round % 8; ++change) {
        // Headers lie at the ends.
        const size_t reach = random() % 2 == 0 ? 16 : bytes.size();
        const size_t depth = random() % reach;
        const size_t at = random() % 2 == 0 ? depth : bytes.size() - 1 - depth;
        damaged[at] = static_cast<char>(random());
      }
      ProbeBetweenGuards(damaged);
      constexpr size_t kUpToParameter = block::kTrailerBytes - 1;
      const size_t trailer = bytes.size() - block::kTrailerBytes;
      damaged.replace(trailer, kUpToParameter, bytes, trailer, kUpToParameter);
      ProbeBetweenGuards(damaged);
    }
  }
}

TEST_P(Conformance, ReadsNothingOutsideABlockWithAnyParameter) {
  std::string bytes = BuildChecked(RandomHashes(300, 12), 12.6);
  for (int parameter = 0; parameter < 256; ++parameter) {
    bytes.back() = static_cast<char>(parameter);
    ProbeBetweenGuards(bytes);
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, Conformance,
                         testing::Combine(testing::ValuesIn(KindNames()),
                                          testing::ValuesIn(CompiledSimd())),
                         [](const auto& test) {
                           return AsIdentifier(std::get<0>(test.param)) + "_" +
                                  std::string(
                                      SimdName(std::get<1>(test.param)));
                         });

// The promises that no instruction set has a part in.
class Sizing : public testing::TestWithParam<std::string> {
 protected:
  const block::Kind& kind_ = *block::FindKind(GetParam());
};

TEST_P(Sizing, StoresWithinOnePercentOfTheBitsAskedFor) {
  const Hashes hashes = RandomHashes(100'000, 13);
  for (const double bits : kSomeBits) {
    if (bits > kind_.max_bits_per_key) continue;
    const double asked = bits * 100'000 / 8;
    const size_t stored = BuildBlock(kind_, hashes, bits).size();
    EXPECT_LE(stored, asked + 0.5) << bits;
    EXPECT_GE(stored, 0.99 * asked) << bits;
  }
}

TEST_P(Sizing, ModelNeverRisesWithSpace) {
  for (const size_t entries : {1, 10, 3000, 1'000'000}) {
    double previous = 1;
    for (size_t bytes = block::BytesFor(entries, kind_.min_bits_per_key);
         bytes < 5 * entries + 300; bytes += 1 + bytes / 500) {
      const double rate = block::FpRate(kind_, entries, bytes);
      ASSERT_GT(rate, 0) << entries << " keys in " << bytes;
      ASSERT_LE(rate, previous) << entries << " keys in " << bytes;
      previous = rate;
    }
  }
}

TEST_P(Sizing, FindsTheSmallestBlockForARate) {
  for (const size_t entries : {100, 3000, 1'000'000}) {
    for (const double rate : {0.02, 1e-3, 1e-6}) {
      const size_t bytes = block::BytesForFpRate(kind_, entries, rate);
      EXPECT_LE(block::FpRate(kind_, entries, bytes), rate);
      EXPECT_GT(block::FpRate(kind_, entries, bytes - 1), rate);
    }
  }
}

TEST_P(Sizing, KeepsANoteWithinTheSpace) {
  const Hashes hashes = RandomHashes(2000, 14);
  for (const std::string& note :
       {std::string(), std::string(1, '\0'), std::string(255, '\xFF')}) {
    const std::string bytes = BuildBlock(kind_, hashes, 10, note);
    const block::Opened opened = block::Open(bytes);
    EXPECT_EQ(opened.kind, &kind_);
    EXPECT_EQ(opened.note, note);
    EXPECT_LE(bytes.size(), 2500U);
    EXPECT_EQ(CountPasses(bytes, hashes), hashes.size());
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, Sizing, testing::ValuesIn(KindNames()),
                         [](const auto& test) {
                           return AsIdentifier(test.param);
                         });

}  // namespace
}  // namespace trommel::test
