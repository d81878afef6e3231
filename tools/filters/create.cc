#include "tools/filters/create.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "tools/common/error.h"
#include "tools/filters/operations.h"
#include "trommel/attenuated_bloom_filter.h"
#include "trommel/bloom_cascade.h"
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

namespace trommel::tools {
namespace {

// Keeps what the user fixed, and chooses the rest of the shape to suit it.
BloomShape ExplicitShape(const FilterKind& kind, const Recipe& recipe,
                         uint64_t capacity, double fp_rate) {
  const double keys = std::ceil(capacity / recipe.load);
  if (recipe.slots) {
    const double best = std::round(std::log(2) * *recipe.slots / keys);
    return {*recipe.slots,
            recipe.hashes.value_or(std::clamp<double>(best, 1, 64))};
  }
  const uint32_t hashes = recipe.hashes.value_or(1);
  if (kind.type == FilterType::kAttenuatedBloom) fp_rate /= recipe.depth;
  if (recipe.bits_per_key) {
    return {OptimalBloomShape(capacity, fp_rate, recipe.load).slots, hashes};
  }
  return BloomShapeForHashes(std::min(keys, 0x1p63), fp_rate, hashes);
}

// `leading` is what a constructor takes before the size.
template <typename Bloom, typename... Leading>
std::unique_ptr<Filter> CreateBloom(const FilterKind& kind,
                                    const Recipe& recipe, uint64_t capacity,
                                    double fp_rate, Leading... leading) {
  if (recipe.slots || recipe.hashes) {
    return std::make_unique<Bloom>(
        leading..., ExplicitShape(kind, recipe, capacity, fp_rate));
  }
  return std::make_unique<Bloom>(leading..., capacity, fp_rate, recipe.load);
}

std::unique_ptr<Filter> CreateCuckoo(const Recipe& recipe, uint64_t capacity,
                                     double fp_rate) {
  // How full a table can safely be depends on its fingerprints.
  if (recipe.fingerprint_bits) {
    fp_rate = CuckooFpRate(std::clamp(*recipe.fingerprint_bits, 4U, 32U), 1);
  }
  auto shape = CuckooFilter::ShapeFor(capacity, fp_rate, recipe.load);
  shape.fingerprint_bits =
      recipe.fingerprint_bits.value_or(shape.fingerprint_bits);
  shape.semi_sorted = recipe.semi_sorted;
  return std::make_unique<CuckooFilter>(shape);
}

std::unique_ptr<Filter> CreateFingerprintTable(const Recipe& recipe,
                                               uint64_t capacity,
                                               double fp_rate) {
  using Mode = FingerprintTable::Mode;
  auto shape = FingerprintTable::ShapeFor(capacity, fp_rate, recipe.load);
  shape.fingerprint_bits =
      recipe.fingerprint_bits.value_or(shape.fingerprint_bits);
  return std::make_unique<FingerprintTable>(
      recipe.multiset ? Mode::kMultiset : Mode::kSet, shape);
}

std::unique_ptr<Filter> CreateInvertibleTable(const Recipe& recipe,
                                              uint64_t capacity,
                                              double failure_rate) {
  using Invertible = InvertibleBloomTable;
  // With --slots, the shape must not depend on the number of keys.
  auto shape = recipe.slots
                   ? Invertible::Shape{*recipe.slots}
                   : Invertible::ShapeFor(capacity, failure_rate, recipe.load);
  shape.hashes = recipe.hashes.value_or(shape.hashes);
  return std::make_unique<Invertible>(
      Invertible::Limits{recipe.key_bytes.value_or(kDefaultKeyBytes), 0},
      shape);
}

// A power of two, so that tables of similar keys agree without being told.
uint32_t KeyBytesFor(const std::vector<std::string>& texts) {
  uint32_t bytes = kDefaultKeyBytes;
  for (const std::string& text : texts) {
    while (bytes < text.size()) bytes *= 2;
  }
  return bytes;
}

uint32_t ValueBitsFor(const std::vector<uint64_t>& values) {
  uint64_t all = 1;
  for (const uint64_t value : values) all |= value;
  return 64 - __builtin_clzll(all);
}

void ThrowIfValuesConflict(const Entries& entries) {
  std::unordered_map<uint64_t, size_t> firsts;
  for (size_t i = 0; i < entries.lines.size(); ++i) {
    const size_t first =
        firsts.emplace(entries.keys[i].hash(), i).first->second;
    if (entries.values[first] != entries.values[i]) {
      throw Error(fmt::format(
          "lines {} and {} give one key two values; keep one of them",
          entries.lines[first], entries.lines[i]));
    }
  }
}

std::unique_ptr<Filter> CreateValueMap(const Entries& entries, double fp_rate) {
  std::vector<ValueMap::Entry> pairs(entries.keys.size());
  for (size_t i = 0; i < pairs.size(); ++i) {
    pairs[i] = {entries.keys[i], entries.values[i]};
  }
  try {
    return std::make_unique<ValueMap>(std::move(pairs), fp_rate);
  } catch (const trommel::Error&) {
    // The library does not know the lines, and finding them is slow.
    ThrowIfValuesConflict(entries);
    throw;
  }
}

std::unique_ptr<Filter> CreateSstFilter(const FilterKind& kind,
                                        const Recipe& recipe,
                                        std::vector<Key> keys) {
  StaticFilter::Builder builder(kind.block_kind);
  builder.AddBatch(keys.data(), keys.size());
  keys = std::vector<Key>();
  return std::make_unique<StaticFilter>(
      recipe.bits_per_key
          ? builder.BuildWithBitsPerKey(*recipe.bits_per_key)
          : builder.BuildForFpRate(recipe.fp_rate.value_or(kDefaultFpRate)));
}

std::unique_ptr<Filter> CreateFixed(const FilterKind& kind,
                                    const Recipe& recipe, uint64_t capacity,
                                    Entries entries,
                                    std::vector<Key> universe) {
  std::vector<Key>& keys = entries.keys;
  if (kind.type == FilterType::kStatic) {
    return CreateSstFilter(kind, recipe, std::move(keys));
  }
  const double fp_rate = recipe.fingerprint_bits
                             ? std::pow(0.5, *recipe.fingerprint_bits)
                             : RateFor(kind, recipe, capacity);
  switch (kind.type) {
    case FilterType::kValueMap:
      return CreateValueMap(entries, fp_rate);
    case FilterType::kPerfectHash:
      if (recipe.fingerprint_bits) {
        return std::make_unique<PerfectHashFilter>(
            std::move(keys),
            PerfectHashFilter::Shape{*recipe.fingerprint_bits});
      }
      return std::make_unique<PerfectHashFilter>(std::move(keys), fp_rate);
    case FilterType::kKnownFalsePositives:
      return std::make_unique<KnownFalsePositives>(keys, universe, fp_rate);
    default:
      return recipe.fp_rate || recipe.bits_per_key
                 ? std::make_unique<BloomCascade>(std::move(keys),
                                                  std::move(universe), fp_rate)
                 : std::make_unique<BloomCascade>(std::move(keys),
                                                  std::move(universe));
  }
}

std::unique_ptr<Filter> CreateAndFill(const FilterKind& kind,
                                      const Recipe& recipe, uint64_t capacity,
                                      const Entries& entries) {
  for (int attempt = 1;; ++attempt) {
    std::unique_ptr<Filter> filter = CreateEmpty(kind, recipe, capacity);
    try {
      InsertEntries(*filter, entries, recipe.hops);
      return filter;
    } catch (const FilterFull&) {
      // Bad luck can fill a cuckoo filter early. A size that we chose can grow.
      if (recipe.capacity || attempt == 8) throw;
      capacity += capacity / 16 + 8;
    }
  }
}

}  // namespace

std::unique_ptr<Filter> CreateEmpty(const FilterKind& kind,
                                    const Recipe& recipe, uint64_t capacity) {
  using Method = SpectralBloomFilter::Method;
  const double fp_rate = RateFor(kind, recipe, capacity);
  switch (kind.type) {
    case FilterType::kCuckoo:
      return CreateCuckoo(recipe, capacity, fp_rate);
    case FilterType::kFingerprintTable:
      return CreateFingerprintTable(recipe, capacity, fp_rate);
    case FilterType::kInvertibleTable:
      return CreateInvertibleTable(recipe, capacity, fp_rate);
    case FilterType::kScalableBloom:
      return std::make_unique<ScalableBloomFilter>(capacity, fp_rate,
                                                   recipe.load);
    case FilterType::kCountingBloom:
      return CreateBloom<CountingBloomFilter>(kind, recipe, capacity, fp_rate);
    case FilterType::kCompressedBloom:
      return CreateBloom<CompressedBloomFilter>(kind, recipe, capacity,
                                                fp_rate);
    case FilterType::kAttenuatedBloom:
      return CreateBloom<AttenuatedBloomFilter>(kind, recipe, capacity, fp_rate,
                                                recipe.depth);
    case FilterType::kSpectralBloom:
      return CreateBloom<SpectralBloomFilter>(kind, recipe, capacity, fp_rate,
                                              recipe.minimal_increase
                                                  ? Method::kMinimalIncrease
                                                  : Method::kMinimumSelection);
    default:
      return CreateBloom<BloomFilter>(kind, recipe, capacity, fp_rate);
  }
}

Created Create(const FilterKind& kind, Recipe recipe, Entries entries,
               std::vector<Key> universe) {
  Entries repeated;
  const bool needs_repeats = NeedsRepeats(kind.type);
  if (needs_repeats) repeated = entries;
  DropRepeats(entries);
  const uint64_t distinct_keys = entries.keys.size();
  if (needs_repeats) entries = std::move(repeated);

  if (!recipe.key_bytes) recipe.key_bytes = KeyBytesFor(entries.texts);
  recipe.value_bits = ValueBitsFor(entries.values);
  recipe.universe_keys = universe.size();
  const uint64_t capacity =
      recipe.capacity.value_or(std::max<uint64_t>(distinct_keys, 1));
  return {kind.Supports("add")
              ? CreateAndFill(kind, recipe, capacity, entries)
              : CreateFixed(kind, recipe, capacity, std::move(entries),
                            std::move(universe)),
          distinct_keys};
}

}  // namespace trommel::tools
