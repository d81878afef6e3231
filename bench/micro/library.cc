// The library's structures, as library/WHAT/KEYS/STRUCTURE, at a rate of 1%.
// One iteration is one key. Keys are hashed beforehand, except for the
// invertible table, which needs their bytes.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "trommel/attenuated_bloom_filter.h"
#include "trommel/bloom_cascade.h"
#include "trommel/bloom_filter.h"
#include "trommel/compressed_bloom_filter.h"
#include "trommel/counting_bloom_filter.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/invertible_bloom_table.h"
#include "trommel/known_false_positives.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/scalable_bloom_filter.h"
#include "trommel/spectral_bloom_filter.h"
#include "trommel/static_filter.h"
#include "trommel/value_map.h"

namespace trommel::library_micro {
namespace {

using Keys = std::vector<Key>;
using Make = std::function<std::unique_ptr<Filter>(const Keys&)>;

constexpr double kRate = 0.01;
constexpr size_t kUsualKeys = 1'000'000;
constexpr size_t kBatch = 1000;

std::string_view BytesOf(const uint64_t& number) {
  return {reinterpret_cast<const char*>(&number), sizeof(number)};
}

Keys KeysFrom(uint64_t first, size_t count) {
  Keys keys(count);
  for (size_t i = 0; i < count; ++i) keys[i] = BytesOf(first + i);
  return keys;
}

template <typename T, typename... Options>
Make Inserting(Options... options) {
  return [=](const Keys& keys) {
    auto filter = std::make_unique<T>(options..., keys.size(), kRate);
    filter->InsertBatch(keys.data(), keys.size());
    return filter;
  };
}

// With as many other keys as members; making those is on the clock.
template <typename T>
std::unique_ptr<Filter> OverUniverse(const Keys& keys) {
  return std::make_unique<T>(keys, KeysFrom(2 * keys.size(), keys.size()),
                             kRate);
}

std::unique_ptr<Filter> MakeStatic(const Keys& keys) {
  StaticFilter::Builder builder;
  builder.AddBatch(keys.data(), keys.size());
  return std::make_unique<StaticFilter>(builder.BuildForFpRate(kRate));
}

// Values of 8 bits.
std::unique_ptr<Filter> MakeValueMap(const Keys& keys) {
  std::vector<ValueMap::Entry> entries(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) entries[i] = {keys[i], i % 256};
  return std::make_unique<ValueMap>(std::move(entries), kRate);
}

std::unique_ptr<Filter> MakePerfectHash(const Keys& keys) {
  return std::make_unique<PerfectHashFilter>(keys, kRate);
}

std::unique_ptr<InvertibleBloomTable> MakeInvertible(const Keys& keys) {
  auto table = std::make_unique<InvertibleBloomTable>(
      InvertibleBloomTable::Limits{sizeof(uint64_t), 0}, keys.size(), kRate);
  for (uint64_t i = 0; i < keys.size(); ++i) table->Insert(BytesOf(i));
  return table;
}

// Starts at a thousandth of the keys.
std::unique_ptr<Filter> MakeScalable(const Keys& keys) {
  auto filter =
      std::make_unique<ScalableBloomFilter>(keys.size() / 1000, kRate);
  filter->InsertBatch(keys.data(), keys.size());
  return filter;
}

void TimeBuild(benchmark::State& state, const Make& make, size_t count) {
  const Keys keys = KeysFrom(0, count);
  std::unique_ptr<Filter> filter;
  while (state.KeepRunningBatch(count)) filter = make(keys);
  state.counters["bits"] = static_cast<double>(filter->Describe().bits) / count;
  state.counters["saved_bits"] = 8.0 * filter->Save().size() / count;
}

void TimeProbes(benchmark::State& state, const Filter& filter, const Keys& keys,
                bool batched) {
  bool answers[kBatch];
  double accepted = 0;
  for (size_t first = 0; state.KeepRunningBatch(kBatch);
       first = (first + kBatch) % keys.size()) {
    if (batched) {
      filter.MayContainBatch(&keys[first], kBatch, answers);
    } else {
      for (size_t i = 0; i < kBatch; ++i)
        answers[i] = filter.MayContain(keys[first + i]);
    }
    accepted += std::count(answers, answers + kBatch, true);
  }
  state.counters["accepted"] = accepted / state.iterations();
}

void TimeSaveAndLoad(benchmark::State& state, const Make& make, size_t count) {
  const std::unique_ptr<Filter> filter = make(KeysFrom(0, count));
  while (state.KeepRunningBatch(count))
    benchmark::DoNotOptimize(LoadFilter(filter->Save()));
}

void TimeListing(benchmark::State& state) {
  const auto table = MakeInvertible(Keys(kUsualKeys));
  while (state.KeepRunningBatch(kUsualKeys))
    state.counters["listed"] = table->List().entries.size();
}

void AddStructure(FilterType type, const Make& make,
                  size_t count = kUsualKeys) {
  const auto add = [&](const std::string& what, auto time) {
    const std::string name = "library/" + what + "/" + std::to_string(count) +
                             "/" + std::string(FilterTypeName(type));
    benchmark::RegisterBenchmark(name.c_str(), time);
  };
  const auto probes = [=](uint64_t first, bool batched) {
    return [=](benchmark::State& state) {
      TimeProbes(state, *make(KeysFrom(0, count)), KeysFrom(first, count),
                 batched);
    };
  };
  add("build", [=](benchmark::State& state) { TimeBuild(state, make, count); });
  add("present", probes(0, false));
  add("absent", probes(count, false));
  add("batch", probes(count, true));
  add("save-load",
      [=](benchmark::State& state) { TimeSaveAndLoad(state, make, count); });
}

bool AddStructures() {
  AddStructure(FilterType::kStatic, MakeStatic);
  for (const size_t count : {kUsualKeys, 10 * kUsualKeys}) {
    AddStructure(FilterType::kBloom, Inserting<BloomFilter>(), count);
    AddStructure(FilterType::kCuckoo, Inserting<CuckooFilter>(), count);
  }
  AddStructure(FilterType::kCountingBloom, Inserting<CountingBloomFilter>());
  AddStructure(FilterType::kSpectralBloom,
               Inserting<SpectralBloomFilter>(
                   SpectralBloomFilter::Method::kMinimalIncrease));
  AddStructure(FilterType::kScalableBloom, MakeScalable);
  AddStructure(FilterType::kCompressedBloom,
               Inserting<CompressedBloomFilter>());
  AddStructure(FilterType::kAttenuatedBloom,
               Inserting<AttenuatedBloomFilter>(/*depth=*/3));
  AddStructure(FilterType::kBloomCascade, OverUniverse<BloomCascade>);
  AddStructure(FilterType::kKnownFalsePositives,
               OverUniverse<KnownFalsePositives>);
  AddStructure(FilterType::kInvertibleTable, MakeInvertible);
  benchmark::RegisterBenchmark("library/list/1000000/invertible-table",
                               TimeListing);
  AddStructure(FilterType::kValueMap, MakeValueMap);
  AddStructure(FilterType::kFingerprintTable,
               Inserting<FingerprintTable>(FingerprintTable::Mode::kSet));
  AddStructure(FilterType::kPerfectHash, MakePerfectHash);
  return true;
}

[[maybe_unused]] const bool kAdded = AddStructures();

}  // namespace
}  // namespace trommel::library_micro
