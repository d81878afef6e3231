#include "tools/filters/distinct_entries.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <vector>

#include "core/base/hash.h"

namespace trommel::tools {
namespace {

// A set of hashes, in a table that is at most two thirds full.
class SeenHashes {
 public:
  SeenHashes(size_t most, bool keeps_indexes)
      : slots_(most + most / 2 + 1),
        indexes_(keeps_indexes ? slots_.size() : 0) {}

  void Prefetch(uint64_t hash) const {
    __builtin_prefetch(&slots_[Reduce(hash, slots_.size())]);
  }

  // Nothing if the hash is new. Otherwise the index that it first came with, or
  // 0 if indexes are not kept.
  std::optional<size_t> Insert(uint64_t hash, size_t index) {
    // Zero marks an empty slot.
    if (hash == 0) {
      return std::exchange(index_of_zero_, index_of_zero_.value_or(index));
    }
    size_t at = Reduce(hash, slots_.size());
    while (slots_[at] != 0 && slots_[at] != hash) {
      if (++at == slots_.size()) at = 0;
    }
    if (slots_[at] != 0) return indexes_.empty() ? 0 : indexes_[at];
    slots_[at] = hash;
    if (!indexes_.empty()) indexes_[at] = index;
    return std::nullopt;
  }

 private:
  std::vector<uint64_t> slots_;
  std::vector<size_t> indexes_;
  std::optional<size_t> index_of_zero_;
};

template <typename T>
void AppendColumn(std::vector<T>& from, std::vector<T>& to) {
  to.insert(to.end(), std::make_move_iterator(from.begin()),
            std::make_move_iterator(from.end()));
}

template <typename T>
void KeepMarked(const std::vector<bool>& marks, std::vector<T>& column) {
  size_t kept = 0;
  for (size_t i = 0; i < column.size(); ++i) {
    if (marks[i]) std::swap(column[kept++], column[i]);
  }
  column.resize(kept);
}

}  // namespace

void DistinctEntries::Append(Entries batch) {
  constexpr uint64_t kKeysPerSample = 256;
  for (const Key key : batch.keys) {
    if (key.hash() % kKeysPerSample == 0) sampled_hashes_.insert(key.hash());
  }
  AppendColumn(batch.keys, held_.keys);
  AppendColumn(batch.texts, held_.texts);
  AppendColumn(batch.values, held_.values);
  AppendColumn(batch.lines, held_.lines);
  if (counts_copies_) held_.copies.resize(held_.keys.size(), 1);

  const size_t distinct = std::max<size_t>(
      size_after_dropping_, kKeysPerSample * sampled_hashes_.size());
  if (held_.keys.size() > distinct + distinct / 2) DropRepeats();
}

Entries DistinctEntries::Finish() {
  DropRepeats();
  return std::move(held_);
}

void DistinctEntries::DropRepeats() {
  constexpr size_t kPrefetchDistance = 24;
  const std::vector<Key>& keys = held_.keys;
  const bool has_values = !held_.values.empty();
  SeenHashes seen(keys.size(), counts_copies_ || has_values);
  std::vector<bool> is_first(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    if (i + kPrefetchDistance < keys.size()) {
      seen.Prefetch(keys[i + kPrefetchDistance].hash());
    }
    const std::optional<size_t> first = seen.Insert(keys[i].hash(), i);
    is_first[i] = !first;
    if (!first) continue;
    if (counts_copies_) held_.copies[*first] += held_.copies[i];
    if (has_values && held_.values[*first] != held_.values[i]) {
      throw Error(fmt::format(
          "{}: lines {} and {} give one key two values; keep one of them",
          name_, held_.lines[*first], held_.lines[i]));
    }
  }
  KeepMarked(is_first, held_.keys);
  KeepMarked(is_first, held_.texts);
  KeepMarked(is_first, held_.values);
  KeepMarked(is_first, held_.lines);
  KeepMarked(is_first, held_.copies);
  size_after_dropping_ = keys.size();
}

}  // namespace trommel::tools
