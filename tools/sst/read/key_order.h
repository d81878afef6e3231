// The order of a table's keys, as far as its comparator's name tells it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace trommel::tools::sst {

// A stored entry's key is [key] [user timestamp]? [sequence number and type].
inline constexpr size_t kEntrySuffixBytes = 8;

// A place among a table's entries. By default, where a read of the newest
// version of `key` begins.
struct Position {
  std::string_view key;
  uint64_t timestamp = UINT64_MAX;
  uint64_t sequence = UINT64_MAX;
};

inline constexpr char kBytewiseComparator[] = "leveldb.BytewiseComparator";

enum class Direction { kBytewise, kReverse };

// What the user has said of comparators, by name.
using DeclaredComparators = std::map<std::string, Direction>;

class KeyOrder {
 public:
  KeyOrder() = default;
  // `timestamp_bytes` is what each stored key really carries.
  KeyOrder(std::string comparator, size_t timestamp_bytes,
           const DeclaredComparators& declared = {});

  // The size of the timestamps of RocksDB's own comparator of this name.
  static size_t BuiltinTimestampBytes(std::string_view comparator);

  const std::string& comparator() const { return comparator_; }
  size_t timestamp_bytes() const { return timestamp_bytes_; }
  // If not, the comparisons below are bytewise, and mean nothing.
  bool known() const { return known_; }
  // Known only on the user's word, which the readers check.
  bool declared() const { return declared_; }
  bool descending() const { return descending_; }

  // For keys without timestamps.
  int Compare(std::string_view a, std::string_view b) const {
    return descending_ ? b.compare(a) : a.compare(b);
  }
  // Newer versions of a key come first.
  int Compare(const Position& a, const Position& b) const;

  // An entry's key, without its timestamp.
  std::string_view KeyOf(std::string_view entry) const {
    const size_t suffix_bytes = timestamp_bytes_ + kEntrySuffixBytes;
    return {entry.data(), entry.size() - std::min(entry.size(), suffix_bytes)};
  }

  // Where the oldest version of a key with its timestamp would be.
  Position ParseUserKey(std::string_view stored) const;
  Position ParseEntry(std::string_view entry) const;

 private:
  std::string comparator_;
  size_t timestamp_bytes_ = 0;
  bool known_ = false;
  bool declared_ = false;
  bool descending_ = false;
};

// Names the comparator, then `consequence`, then the way out.
std::string UnknownComparator(const KeyOrder& order,
                              std::string_view consequence);

// Whether an entry marks its key as deleted.
bool IsDeletion(std::string_view entry);

}  // namespace trommel::tools::sst
