// Cut, damaged and forged filter files.

#include <initializer_list>
#include <random>
#include <string>

#include "core/library/parts/envelope.h"
#include "tests/core/library/keys.h"
#include "tests/core/library/samples.h"

namespace trommel {
namespace {

using library::FileWriter;

// A file with a right checksum over any payload.
std::string Sealed(FilterType type, const std::string& payload) {
  std::string file = "\x89TROMMEL\x01";
  file += static_cast<char>(type);
  const auto append = [&](uint64_t word) {
    for (int i = 0; i < 8; ++i) file += static_cast<char>(word >> 8 * i);
  };
  append(payload.size());
  file += payload;
  append(Key(file).hash());
  return file;
}

std::string PayloadOf(const std::string& file) {
  return file.substr(18, file.size() - 26);
}

std::string Forged(FilterType type, std::initializer_list<uint64_t> numbers,
                   std::initializer_list<std::string> strings = {}) {
  FileWriter out(type);
  for (const uint64_t number : numbers) out.Number(number);
  for (const std::string& bytes : strings) out.Bytes(bytes);
  return out.Finish();
}

TEST(FilterFile, HasTheDocumentedLayout) {
  // 300 slots, 2 hashes, no folds and 38 bytes.
  const std::string payload =
      std::string("\xAC\x02\x02\x00\x26", 5) + std::string(38, '\0');
  EXPECT_EQ(BloomFilter(BloomShape{300, 2}).Save(),
            Sealed(FilterType::kBloom, payload));
}

TEST(FilterFile, EveryCutAndEveryFlippedByteIsRefused) {
  for (const FilterType type : AllFilterTypes()) {
    const std::string file = Sample(type, 3, 0.1)->Save();
    for (size_t i = 0; i < file.size(); ++i) {
      EXPECT_THROW(LoadFilter(file.substr(0, i)), Error);
      std::string damaged = file;
      damaged[i] = static_cast<char>(damaged[i] ^ (1 << i % 8));
      EXPECT_THROW(LoadFilter(damaged), Error);
    }
    EXPECT_ERROR(LoadFilter(Sealed(type, PayloadOf(file) + '\0')),
                 "a field too many");
  }
}

TEST(FilterFile, ErrorsNameTheirCause) {
  const std::string file = BloomFilter(100, 0.01).Save();
  const auto with_byte = [&](size_t at, char byte) {
    return std::string(file).replace(at, 1, 1, byte);
  };
  EXPECT_TRUE(IsFilterFile(file.substr(0, 8)));
  EXPECT_ERROR(LoadFilter("alpha\nbeta\n"), "not a Trommel filter file");
  EXPECT_ERROR(LoadFilter(file.substr(0, 50)), "cut short");
  EXPECT_ERROR(LoadFilter(file + "x"), "bytes after its end");
  EXPECT_ERROR(LoadFilter(with_byte(8, 2)), "format version 2");
  EXPECT_ERROR(LoadFilter(with_byte(9, 99)), "type 99 is unknown");
  EXPECT_ERROR(LoadFilter(with_byte(40, 1)), "checksum");
  EXPECT_ERROR(CuckooFilter::Load(file), "classic-bloom, not mutable-cuckoo");
}

TEST(FilterFile, AHugeClaimedSizeIsRefusedBeforeAllocating) {
  constexpr uint64_t kHuge = uint64_t{1} << 44;
  for (const std::string& file : {
           Forged(FilterType::kBloom, {kHuge, 3, 0}, {"x"}),
           Forged(FilterType::kBloom, {kHuge, 3, 0, kHuge / 8}),
           Forged(FilterType::kCuckoo, {uint64_t{1} << 32, 32, 0}, {"x"}),
           Forged(FilterType::kCountingBloom, {kHuge, 3, 4}, {"x"}),
           Forged(FilterType::kSpectralBloom, {0, kHuge, 3, 64}, {"x"}),
           Forged(FilterType::kAttenuatedBloom, {255, kHuge, 3, 0}, {"x"}),
           Forged(FilterType::kBloomCascade, {1, 255, kHuge, 3, 0}, {"x"}),
           Forged(FilterType::kInvertibleTable, {8, 8, kHuge, 4}, {"x"}),
           Forged(FilterType::kValueMap, {64, 0, 1, kHuge, 0}, {"x"}),
           Forged(FilterType::kFingerprintTable, {0, kHuge, 64}, {"x"}),
           Forged(FilterType::kPerfectHash, {kHuge, kHuge}, {"x"}),
       }) {
    EXPECT_ERROR(LoadFilter(file), "damaged");
  }
}

TEST(FilterFile, ASmallCompressedFileCannotClaimMuchMemory) {
  // zstd frames that state a content of no bytes, and of 2^40.
  const std::string empty("\x28\xB5\x2F\xFD\x20\x00\x01\x00\x00", 9);
  const std::string huge("\x28\xB5\x2F\xFD\xE0\0\0\0\0\0\x01\0\0\x01\0\0", 16);
  const auto file = [](uint64_t bits, const std::string& frame) {
    return Forged(FilterType::kCompressedBloom, {bits, 1, 0}, {frame, ""});
  };
  EXPECT_EQ(LoadFilter(file(1000, empty))->FpRate(), 0);
  EXPECT_ERROR(LoadFilter(file(uint64_t{1} << 40, empty)), "claims more");
  EXPECT_ERROR(LoadFilter(file(1000, huge)), "claims more");
  EXPECT_ERROR(LoadFilter(file(1000, "not zstd")), "claims more");
}

TEST(FilterFile, ShapesThatWouldHangOrCrashAQueryAreRefused) {
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kBloom, {0, 3, 0}, {""})),
               "slots");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kBloom, {8, 1 << 30, 0}, {"x"})),
               "hashes");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kBloom, {8, 3, 64}, {"\1"})),
               "folds");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kBloom, {7, 3, 0}, {"\x80"})),
               "past a table's end");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kInvertibleTable, {8, 0, 8, 0})),
               "hashes");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kStatic, {1}, {"no block"})),
               "not a Trommel block");
  // One slot, with 1-bit fingerprints and counts, in use.
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kFingerprintTable,
                                 {0, 1, 1, 1, 1, 1, 1, 1})),
               "overfull");
  EXPECT_ERROR(LoadFilter(Forged(FilterType::kPerfectHash, {1, 8}, {"\x01"})),
               "every key once");
  const std::string inner =
      Sample(FilterType::kKnownFalsePositives, 3, 0.1)->Save();
  EXPECT_ERROR(
      LoadFilter(Forged(FilterType::kKnownFalsePositives, {}, {inner})),
      "cannot hold another");
}

TEST(FilterFile, AScalableFilterCannotClaimAHugeNextStage) {
  std::string payload = PayloadOf(ScalableBloomFilter(10, 0.01).Save());
  // The first field is the first capacity: now 2^35.
  payload.replace(0, 1, "\x80\x80\x80\x80\x80\x01");
  EXPECT_ERROR(LoadFilter(Sealed(FilterType::kScalableBloom, payload)),
               "too small for its capacity");
}

// Most of the worth of this is under the sanitizers.
TEST(FilterFile, AScrambledPayloadIsRefusedOrWorks) {
  std::mt19937_64 random(1);
  const std::vector<Key> keys = SampleKeys(40);
  for (const FilterType type : AllFilterTypes()) {
    const std::string payload = PayloadOf(Sample(type, 20, 0.1)->Save());
    for (int round = 0; round < 300; ++round) {
      std::string scrambled = payload;
      const size_t reach = round % 2 == 0 ? 8 : payload.size();
      scrambled[random() % reach] =
          static_cast<char>(random() >> (random() % 2 == 0 ? 60 : 56));
      std::unique_ptr<Filter> filter;
      try {
        filter = LoadFilter(Sealed(type, scrambled));
      } catch (const Error&) {
        continue;
      }
      EXPECT_LE(filter->FpRate(), 1) << FilterTypeName(type);
      EXPECT_EQ(CountAccepted(*LoadFilter(filter->Save()), keys),
                CountAccepted(*filter, keys));
    }
  }
}

}  // namespace
}  // namespace trommel
