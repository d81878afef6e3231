// What holds for every structure.

#include <algorithm>
#include <cmath>
#include <string>

#include "core/library/plan.h"
#include "tests/core/library/keys.h"
#include "tests/core/library/samples.h"

namespace trommel {
namespace {

class EveryType : public testing::TestWithParam<FilterType> {};

TEST_P(EveryType, LosesNoKeyAtAnySmallSizeBeforeOrAfterSaving) {
  for (uint64_t count = 0; count < 600; count += 1 + count / 16) {
    const auto filter = Sample(GetParam(), count, 0.01);
    const std::vector<Key> keys = SampleKeys(count);
    ASSERT_EQ(CountLost(*filter, keys), 0U) << count;
    const std::string file = filter->Save();
    const auto loaded = LoadFilter(file);
    ASSERT_EQ(loaded->type(), GetParam());
    ASSERT_EQ(CountLost(*loaded, keys), 0U) << count;
    ASSERT_EQ(loaded->Save(), file) << count;
    ASSERT_EQ(loaded->Describe().parameters, filter->Describe().parameters);
  }
}

TEST_P(EveryType, GivesTheSameAnswersInBatchesAndOnceLoaded) {
  const auto filter = Sample(GetParam(), 700, 0.2);
  const std::vector<Key> keys = SampleKeys(5001);
  bool answers[5001];
  LoadFilter(filter->Save())
      ->MayContainBatch(keys.data(), keys.size(), answers);
  for (size_t i = 0; i < keys.size(); ++i)
    ASSERT_EQ(answers[i], filter->MayContain(keys[i])) << i;
}

TEST_P(EveryType, HasTheRateThatItReportsAndTheSizeThatWasPlanned) {
  constexpr uint64_t kCount = 20000;
  constexpr double kRate = 0.01;
  const auto filter = Sample(GetParam(), kCount, kRate);
  const FilterDescription built = filter->Describe();
  ExpectRate(*filter, built.fp_rate);

  library::PlanRequest request{kCount, kRate};
  request.other_keys = 4 * kCount;
  request.value_bits = 4;
  const FilterDescription plan = library::Plan(GetParam(), request);
  // Within 3% where the size depends on the keys. A perfect hash also has an
  // index of a third of a bit per key, which is not saved.
  const double bits =
      SavedBits(*filter) +
      (GetParam() == FilterType::kPerfectHash ? kCount / 3.0 : 0);
  EXPECT_NEAR(plan.bits, bits, 0.03 * bits);
  if (GetParam() != FilterType::kCompressedBloom) {
    EXPECT_NEAR(built.bits, bits, 0.01 * bits);
  }
  // The sample of the attenuated filter fills one level of three.
  const int levels = GetParam() == FilterType::kAttenuatedBloom ? 3 : 1;
  EXPECT_NEAR(plan.fp_rate, levels * built.fp_rate, 0.1 * plan.fp_rate);
  // The invertible table's rate is that of a failed listing.
  if (GetParam() != FilterType::kInvertibleTable) {
    EXPECT_LE(plan.fp_rate, kRate * 1.01);
  }
}

TEST_P(EveryType, RefusesAnImpossibleRate) {
  for (const double rate : {0.0, -0.1, 1.5, std::nan(""), HUGE_VAL}) {
    EXPECT_ERROR(Sample(GetParam(), 10, rate),
                 "rate must be above 0 and below 1");
    EXPECT_ERROR(library::Plan(GetParam(), {10, rate}),
                 "rate must be above 0 and below 1");
  }
}

INSTANTIATE_TEST_SUITE_P(Library, EveryType,
                         testing::ValuesIn(AllFilterTypes()),
                         [](const auto& test) {
                           std::string name(FilterTypeName(test.param));
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

TEST(MutableTypes, HalfLoadLeavesRoomForTwiceTheKeys) {
  const std::vector<Key> keys = NumberKeys(18000);
  for (const FilterType type : AllFilterTypes()) {
    const auto filter = EmptySample(type, 10000, 0.01, 0.5);
    if (filter == nullptr) continue;
    SCOPED_TRACE(FilterTypeName(type));
    const double bits = SavedBits(*filter);
    InsertAll(*filter, keys);
    EXPECT_EQ(CountLost(*filter, keys), 0U);
    if (type != FilterType::kCompressedBloom) {
      EXPECT_EQ(SavedBits(*filter), bits);
    }
    // A cuckoo filter's rate is in proportion to its load.
    const double rate = type == FilterType::kCuckoo ? 0.018 : 0.01;
    EXPECT_LE(MeasuredRate(*filter), rate);
    EXPECT_GE(MeasuredRate(*filter), rate / 20);
  }
}

TEST(MutableTypes, RefuseAnImpossibleLoadOrCapacity) {
  for (const FilterType type : AllFilterTypes()) {
    if (EmptySample(type, 1, 0.5) == nullptr) continue;
    for (const double load : {0.0, -1.0, 1.01, std::nan("")}) {
      EXPECT_ERROR(EmptySample(type, 10, 0.01, load), "load must be above 0");
    }
    EXPECT_ERROR(EmptySample(type, UINT64_MAX, 0.01), "over the limit of 2^48");
  }
}

TEST(MutableTypes, CarryOnAfterLoadingAsIfNeverSaved) {
  for (const FilterType type : AllFilterTypes()) {
    // Only the cuckoo filter cannot outgrow its capacity.
    const auto filter =
        EmptySample(type, type == FilterType::kCuckoo ? 2000 : 100, 0.01);
    if (filter == nullptr) continue;
    InsertAll(*filter, NumberKeys(500));
    const auto loaded = LoadFilter(filter->Save());
    const std::vector<Key> more = NumberKeys(1500, 500);
    InsertAll(*filter, more);
    for (const Key key : more) static_cast<MutableFilter&>(*loaded).Insert(key);
    EXPECT_EQ(loaded->Save(), filter->Save()) << FilterTypeName(type);
  }
}

TEST(FixedTypes, RememberHowManyKeysTheyHold) {
  const decltype(FilterDescription::parameters)::value_type keys = {"keys",
                                                                    321};
  for (const FilterType type :
       {FilterType::kStatic, FilterType::kBloomCascade,
        FilterType::kKnownFalsePositives, FilterType::kValueMap,
        FilterType::kPerfectHash}) {
    const auto parameters =
        LoadFilter(Sample(type, 321, 0.01)->Save())->Describe().parameters;
    EXPECT_EQ(std::count(parameters.begin(), parameters.end(), keys), 1)
        << FilterTypeName(type);
  }
}

TEST(Keys, AreTheirBytesHashedByXxh3) {
  // xxHash's published value for no input.
  EXPECT_EQ(Key("").hash(), 0x2D06800538D394C2U);
  EXPECT_EQ(Key("a").hash(), Key(std::string("a")).hash());
  EXPECT_NE(Key("a").hash(), Key(std::string("a\0", 2)).hash());
}

}  // namespace
}  // namespace trommel
