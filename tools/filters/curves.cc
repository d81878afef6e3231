#include "tools/filters/curves.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/hash.h"
#include "tools/common/progress.h"
#include "tools/filters/create.h"
#include "trommel/bloom_filter.h"
#include "trommel/cuckoo_filter.h"

namespace trommel::tools {
namespace {

// Rehash is a bijection, so different numbers give different keys. Members
// count up from 0, other keys of the universe follow, and probes start here.
constexpr uint64_t kFirstProbe = uint64_t{1} << 62;

Key NumberedKey(uint64_t number) { return Key::FromHash(Rehash(number, 0)); }

std::vector<Key> NumberedKeys(uint64_t count) {
  std::vector<Key> keys(count);
  for (uint64_t i = 0; i < count; ++i) keys[i] = NumberedKey(i);
  return keys;
}

class CurveMaker {
 public:
  CurveMaker(uint64_t keys, uint64_t probes) : keys_(keys), probes_(probes) {}

  Curve BloomAsItFills(uint32_t bits_per_key) {
    const auto hashes =
        static_cast<uint32_t>(std::lround(std::log(2) * bits_per_key));
    BloomFilter filter(BloomShape{keys_ * bits_per_key, hashes});
    Curve curve = {fmt::format("bloom, {} bits a key", bits_per_key)};
    uint64_t added = 0;
    for (int tenths = 4; tenths <= 20; ++tenths) {
      for (; added < keys_ * tenths / 10; ++added)
        filter.Insert(NumberedKey(added));
      curve.points.push_back(MeasureBloom(filter, added));
    }
    return curve;
  }

  // It has the same memory as the Bloom filter, and ends when it is full.
  Curve CuckooAsItFills(uint32_t bits_per_key) {
    const uint32_t fingerprint_bits = bits_per_key - 1;
    CuckooFilter filter(CuckooFilter::Shape{
        keys_ * bits_per_key / (4 * fingerprint_bits), fingerprint_bits});
    const double bits = filter.Describe().bits;
    Curve curve = {fmt::format("cuckoo, {} bits a key", bits_per_key)};
    for (uint64_t tenths = 1, added = 0;; ++tenths) {
      const uint64_t goal = keys_ * tenths / 10;
      while (added < goal && filter.TryInsert(NumberedKey(added))) ++added;
      curve.points.push_back(
          Measure(filter, {added, 0, bits / added,
                           CuckooFpRate(fingerprint_bits, filter.load())}));
      if (added < goal) return curve;
    }
  }

  Curve BloomByHashes(uint32_t bits_per_key) {
    const std::vector<Key> keys = NumberedKeys(keys_);
    Curve curve = {fmt::format("{} bits a key", bits_per_key)};
    for (uint32_t hashes = 1; hashes <= 16; ++hashes) {
      BloomFilter filter(BloomShape{keys_ * bits_per_key, hashes});
      filter.InsertBatch(keys.data(), keys.size());
      curve.points.push_back(MeasureBloom(filter, keys_));
    }
    return curve;
  }

  Curve BitsByRate(const FilterKind& kind) {
    Recipe recipe;
    recipe.universe_keys = kind.Supports("--universe") ? 2 * keys_ : 0;
    Entries entries = {NumberedKeys(keys_)};
    for (uint64_t i = 0; i < keys_; ++i) {
      if (kind.form == EntryForm::kValue) entries.values.push_back(i % 256);
      if (kind.form == EntryForm::kText)
        entries.texts.push_back(std::to_string(i));
    }
    Curve curve = {kind.name};
    for (const int bits : {4, 5, 7, 9, 11, 13}) {
      // Just above a power of two, which whole fingerprints can meet.
      recipe.fp_rate = 1.001 * std::exp2(-bits);
      const FilterDescription model = Design{kind, recipe, keys_}.Predict();
      const auto filter =
          Create(kind, recipe, entries, NumberedKeys(recipe.universe_keys));
      // The model has keys at every distance.
      for (uint32_t hops = 1; kind.Supports("--hops") && hops < recipe.depth;
           ++hops) {
        Entries distant = entries;
        for (Key& key : distant.keys)
          key = Key::FromHash(Rehash(key.hash(), hops));
        kind.operations.insert(*filter, distant, hops);
      }
      CurvePoint point = Measure(
          *filter,
          {keys_, 0, static_cast<double>(model.bits) / keys_, model.fp_rate});
      if (kind.is_sized_as_saved) {
        point.measured_bits_per_key = 8.0 * filter->Save().size() / keys_;
      }
      curve.points.push_back(point);
    }
    return curve;
  }

 private:
  CurvePoint MeasureBloom(const BloomFilter& filter, uint64_t keys) {
    const BloomShape shape = filter.shape();
    return Measure(filter,
                   {keys, shape.hashes, static_cast<double>(shape.slots) / keys,
                    BloomFpRate(shape, keys)});
  }

  // Completes a point that has the model's figures.
  CurvePoint Measure(const Filter& filter, CurvePoint point) {
    // Enough for an interval of about 5% on either side.
    constexpr double kWantedFalsePositives = 1500;
    const auto probes = static_cast<uint64_t>(
        std::min<double>(probes_, kWantedFalsePositives / point.model_fp_rate));
    std::array<Key, 1024> keys;
    std::array<bool, 1024> answers;
    while (point.probes < probes) {
      const size_t count =
          std::min<uint64_t>(keys.size(), probes - point.probes);
      for (size_t i = 0; i < count; ++i) keys[i] = NumberedKey(next_probe_++);
      filter.MayContainBatch(keys.data(), count, answers.data());
      point.false_positives +=
          std::count(answers.begin(), answers.begin() + count, true);
      point.probes += count;
    }
    point.measured_bits_per_key =
        static_cast<double>(filter.Describe().bits) / point.keys;
    progress_.Advance(1);
    return point;
  }

  const uint64_t keys_;
  const uint64_t probes_;
  uint64_t next_probe_ = kFirstProbe;
  ProgressBar progress_{"points measured", 0};
};

// Where the line through the kind's modelled points passes below Bloom's.
void FindCrossover(const Curve& curve, std::vector<Crossover>& crossovers) {
  const auto excess = [](const CurvePoint& point) {
    return point.model_bits_per_key +
           std::log2(point.model_fp_rate) / std::log(2);
  };
  for (size_t i = 1; i < curve.points.size(); ++i) {
    const CurvePoint& loose = curve.points[i - 1];
    const CurvePoint& strict = curve.points[i];
    if (excess(loose) <= 0 || excess(strict) > 0) continue;
    const double share = excess(loose) / (excess(loose) - excess(strict));
    const double fp_rate =
        loose.model_fp_rate *
        std::pow(strict.model_fp_rate / loose.model_fp_rate, share);
    crossovers.push_back(
        {curve.label, fp_rate, -std::log2(fp_rate) / std::log(2)});
    return;
  }
}

}  // namespace

Curves MeasureCurves(uint64_t keys, uint64_t probes) {
  CurveMaker maker(keys, probes);
  Curves curves = {keys};
  for (const uint32_t bits_per_key : {9, 13}) {
    curves.rate_by_keys.push_back(maker.BloomAsItFills(bits_per_key));
    curves.rate_by_keys.push_back(maker.CuckooAsItFills(bits_per_key));
  }
  for (const uint32_t bits_per_key : {4, 8, 10, 12, 16}) {
    curves.rate_by_hashes.push_back(maker.BloomByHashes(bits_per_key));
  }
  for (const FilterKind& kind : FilterKinds()) {
    curves.bits_by_rate.push_back(maker.BitsByRate(kind));
    if (kind.name == "cuckoo" || kind.name == "sst-cuckoo-semi-sorted") {
      FindCrossover(curves.bits_by_rate.back(), curves.crossovers);
    }
  }
  return curves;
}

}  // namespace trommel::tools
