// Everything that a structure of the library can say about one key.
#pragma once

#include <string>
#include <string_view>

#include "trommel/attenuated_bloom_filter.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/invertible_bloom_table.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/spectral_bloom_filter.h"
#include "trommel/value_map.h"

namespace trommel::test {

// "no", or "maybe" and then any count, distance, index or value.
inline std::string FullAnswer(const Filter& filter, std::string_view key) {
  if (!filter.MayContain(key)) return "no";
  const auto maybe = [](auto number) {
    return "maybe " + std::to_string(number);
  };
  switch (filter.type()) {
    case FilterType::kCuckoo:
      return maybe(static_cast<const CuckooFilter&>(filter).Count(key));
    case FilterType::kSpectralBloom:
      return maybe(static_cast<const SpectralBloomFilter&>(filter).Count(key));
    case FilterType::kFingerprintTable:
      return maybe(static_cast<const FingerprintTable&>(filter).Count(key));
    case FilterType::kAttenuatedBloom:
      return maybe(static_cast<const AttenuatedBloomFilter&>(filter)
                       .Distance(key)
                       .value());
    case FilterType::kPerfectHash:
      return maybe(
          static_cast<const PerfectHashFilter&>(filter).Index(key).value());
    case FilterType::kValueMap:
      return maybe(static_cast<const ValueMap&>(filter).Get(key).value());
    case FilterType::kInvertibleTable: {
      const auto lookup =
          static_cast<const InvertibleBloomTable&>(filter).Get(key);
      return maybe(lookup.entry.copies) + " " + lookup.entry.value;
    }
    default:
      return "maybe";
  }
}

}  // namespace trommel::test
