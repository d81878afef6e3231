// One filter of every type, for the checks that hold for all of them.
#pragma once

#include <cstdint>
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
#include "trommel/filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/invertible_bloom_table.h"
#include "trommel/known_false_positives.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/scalable_bloom_filter.h"
#include "trommel/spectral_bloom_filter.h"
#include "trommel/static_filter.h"
#include "trommel/value_map.h"

namespace trommel {

inline std::vector<FilterType> AllFilterTypes() {
  std::vector<FilterType> types;
  for (int id = 1; id <= static_cast<int>(FilterType::kPerfectHash); ++id)
    types.push_back(static_cast<FilterType>(id));
  return types;
}

inline std::string SampleKey(uint64_t number) {
  return "key" + std::to_string(number);
}

inline std::vector<Key> SampleKeys(uint64_t count, uint64_t first = 0) {
  std::vector<Key> keys;
  for (uint64_t i = 0; i < count; ++i) keys.emplace_back(SampleKey(first + i));
  return keys;
}

// Null for a type that is built from its keys.
inline std::unique_ptr<MutableFilter> EmptySample(FilterType type,
                                                  uint64_t capacity,
                                                  double fp_rate,
                                                  double load = 1) {
  switch (type) {
    case FilterType::kBloom:
      return std::make_unique<BloomFilter>(capacity, fp_rate, load);
    case FilterType::kCuckoo:
      return std::make_unique<CuckooFilter>(capacity, fp_rate, load);
    case FilterType::kCountingBloom:
      return std::make_unique<CountingBloomFilter>(capacity, fp_rate, load);
    case FilterType::kSpectralBloom:
      return std::make_unique<SpectralBloomFilter>(
          SpectralBloomFilter::Method::kMinimalIncrease, capacity, fp_rate,
          load);
    case FilterType::kScalableBloom:
      return std::make_unique<ScalableBloomFilter>(capacity, fp_rate, load);
    case FilterType::kCompressedBloom:
      return std::make_unique<CompressedBloomFilter>(capacity, fp_rate, load);
    case FilterType::kAttenuatedBloom:
      return std::make_unique<AttenuatedBloomFilter>(3, capacity, fp_rate,
                                                     load);
    case FilterType::kFingerprintTable:
      return std::make_unique<FingerprintTable>(FingerprintTable::Mode::kSet,
                                                capacity, fp_rate, load);
    default:
      return nullptr;
  }
}

// Holds SampleKeys(count). The next 4 * count keys are the rest of the universe
// for the types that take one, and a key's value is its number modulo 16.
inline std::unique_ptr<Filter> Sample(FilterType type, uint64_t count,
                                      double fp_rate) {
  const std::vector<Key> keys = SampleKeys(count);
  switch (type) {
    case FilterType::kStatic: {
      StaticFilter::Builder builder;
      builder.AddBatch(keys.data(), keys.size());
      return std::make_unique<StaticFilter>(builder.BuildForFpRate(fp_rate));
    }
    case FilterType::kBloomCascade:
      return std::make_unique<BloomCascade>(keys, SampleKeys(5 * count),
                                            fp_rate);
    case FilterType::kKnownFalsePositives:
      return std::make_unique<KnownFalsePositives>(keys, SampleKeys(5 * count),
                                                   fp_rate);
    case FilterType::kInvertibleTable: {
      InvertibleBloomTable table({32, 0}, count, fp_rate);
      for (uint64_t i = 0; i < count; ++i) table.Insert(SampleKey(i));
      return std::make_unique<InvertibleBloomTable>(std::move(table));
    }
    case FilterType::kValueMap: {
      std::vector<ValueMap::Entry> entries;
      for (uint64_t i = 0; i < count; ++i)
        entries.emplace_back(keys[i], i % 16);
      return std::make_unique<ValueMap>(entries, fp_rate);
    }
    case FilterType::kPerfectHash:
      return std::make_unique<PerfectHashFilter>(keys, fp_rate);
    default: {
      std::unique_ptr<MutableFilter> filter = EmptySample(type, count, fp_rate);
      filter->InsertBatch(keys.data(), keys.size());
      return filter;
    }
  }
}

}  // namespace trommel
