#include "tools/filters/operations.h"

#include <fmt/core.h>

#include "tools/common/units.h"
#include "trommel/attenuated_bloom_filter.h"
#include "trommel/bloom_filter.h"
#include "trommel/counting_bloom_filter.h"
#include "trommel/cuckoo_filter.h"
#include "trommel/fingerprint_table.h"
#include "trommel/invertible_bloom_table.h"
#include "trommel/perfect_hash_filter.h"
#include "trommel/spectral_bloom_filter.h"
#include "trommel/value_map.h"

namespace trommel::tools {
namespace {

void InsertIntoCuckoo(CuckooFilter& filter, const std::vector<Key>& keys) {
  const uint64_t before = filter.size();
  try {
    filter.InsertBatch(keys.data(), keys.size());
  } catch (const trommel::Error&) {
    const uint64_t taken = filter.size() - before;
    throw FilterFull(fmt::format(
        "the cuckoo filter is full after {} of {} keys, with {} of its slots "
        "in use; {}",
        FormatCount(taken), FormatCount(keys.size()),
        FormatPercent(filter.load()),
        filter.Count(keys[taken]) >= 4
            ? "each add stores a key again, and 8 copies is the most"
            : "build it with a larger --capacity"));
  }
}

void InsertIntoInvertible(InvertibleBloomTable& table, const Entries& entries) {
  for (size_t i = 0; i < entries.texts.size(); ++i) {
    try {
      table.Insert(entries.texts[i]);
    } catch (const trommel::Error&) {
      throw Error(fmt::format(
          "the key on line {} has {} bytes; build the table with --key-bytes "
          "of at least that",
          entries.lines[i], entries.texts[i].size()));
    }
  }
}

bool EraseFromInvertible(InvertibleBloomTable& table, const std::string& key) {
  const InvertibleBloomTable::Lookup found = table.Get(key);
  if (found.known && found.entry.copies <= 0) return false;
  table.Erase(key);
  return true;
}

template <typename T>
void UnionAs(Filter& filter, const Filter& other) {
  static_cast<T&>(filter).UnionWith(static_cast<const T&>(other));
}

}  // namespace

bool NeedsRepeats(FilterType type) {
  return type == FilterType::kCountingBloom ||
         type == FilterType::kSpectralBloom ||
         type == FilterType::kFingerprintTable || type == FilterType::kValueMap;
}

bool SuffersFromRepeats(FilterType type) {
  return type == FilterType::kCuckoo || type == FilterType::kInvertibleTable;
}

void InsertEntries(Filter& filter, const Entries& entries, uint32_t hops) {
  switch (filter.type()) {
    case FilterType::kCuckoo:
      return InsertIntoCuckoo(static_cast<CuckooFilter&>(filter), entries.keys);
    case FilterType::kInvertibleTable:
      return InsertIntoInvertible(static_cast<InvertibleBloomTable&>(filter),
                                  entries);
    case FilterType::kAttenuatedBloom:
      for (const Key key : entries.keys) {
        static_cast<AttenuatedBloomFilter&>(filter).Insert(key, hops);
      }
      return;
    default:
      return static_cast<MutableFilter&>(filter).InsertBatch(
          entries.keys.data(), entries.keys.size());
  }
}

uint64_t InsertAll(Filter& filter, EntryReader& reader, uint32_t hops) {
  constexpr size_t kStreamedKeys = 4096;
  const bool drops_repeats = SuffersFromRepeats(filter.type());
  for (uint64_t keys_read = 0;;) {
    Entries entries = reader.Read(drops_repeats ? SIZE_MAX : kStreamedKeys);
    if (entries.keys.empty()) return keys_read;
    keys_read += entries.keys.size();
    if (drops_repeats) DropRepeats(entries);
    InsertEntries(filter, entries, hops);
  }
}

bool EraseEntry(Filter& filter, const Entries& entries, size_t index) {
  const Key key = entries.keys[index];
  switch (filter.type()) {
    case FilterType::kCuckoo:
      return static_cast<CuckooFilter&>(filter).Erase(key);
    case FilterType::kCountingBloom:
      return static_cast<CountingBloomFilter&>(filter).Erase(key);
    case FilterType::kSpectralBloom:
      return static_cast<SpectralBloomFilter&>(filter).Erase(key);
    case FilterType::kFingerprintTable:
      return static_cast<FingerprintTable&>(filter).Erase(key);
    default:
      return EraseFromInvertible(static_cast<InvertibleBloomTable&>(filter),
                                 entries.texts[index]);
  }
}

void MergeInto(Filter& filter, const Filter& other, MergeMode mode) {
  if (mode == MergeMode::kIntersection) {
    return static_cast<BloomFilter&>(filter).IntersectWith(
        static_cast<const BloomFilter&>(other));
  }
  if (mode == MergeMode::kNeighbours) {
    return static_cast<AttenuatedBloomFilter&>(filter).MergeNeighbour(
        static_cast<const AttenuatedBloomFilter&>(other));
  }
  switch (filter.type()) {
    case FilterType::kCountingBloom:
      return UnionAs<CountingBloomFilter>(filter, other);
    case FilterType::kSpectralBloom:
      return UnionAs<SpectralBloomFilter>(filter, other);
    case FilterType::kAttenuatedBloom:
      return UnionAs<AttenuatedBloomFilter>(filter, other);
    case FilterType::kInvertibleTable:
      return UnionAs<InvertibleBloomTable>(filter, other);
    case FilterType::kFingerprintTable:
      return UnionAs<FingerprintTable>(filter, other);
    default:
      return UnionAs<BloomFilter>(filter, other);
  }
}

uint64_t ValueOf(const Filter& filter, Key key) {
  switch (filter.type()) {
    case FilterType::kSpectralBloom:
      return static_cast<const SpectralBloomFilter&>(filter).Count(key);
    case FilterType::kFingerprintTable:
      return static_cast<const FingerprintTable&>(filter).Count(key);
    case FilterType::kAttenuatedBloom:
      return static_cast<const AttenuatedBloomFilter&>(filter)
          .Distance(key)
          .value_or(0);
    case FilterType::kPerfectHash:
      return static_cast<const PerfectHashFilter&>(filter).Index(key).value_or(
          0);
    default:
      return static_cast<const ValueMap&>(filter).Get(key).value_or(0);
  }
}

std::optional<double> FindParameter(const FilterDescription& description,
                                    std::string_view name) {
  for (const auto& [key, value] : description.parameters) {
    if (key == name) return value;
  }
  return std::nullopt;
}

}  // namespace trommel::tools
