// What the budget knows of one SST file.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace trommel::plugin {

// The budget looks at no more of a key than this.
inline constexpr size_t kMostKeyBytes = 60;

// The least and the greatest of some keys, compared as bytes. RocksDB shows a
// plugin no comparator, and this serves reversed ones as well.
struct KeyRange {
  explicit KeyRange(std::string_view key)
      : least(key.substr(0, kMostKeyBytes)), greatest(least) {}

  void Include(std::string_view key) {
    key = key.substr(0, kMostKeyBytes);
    if (key > greatest) {
      greatest = key;
    } else if (key < least) {
      least = key;
    }
  }

  std::string least;
  std::string greatest;
};

// The entries and bits of one filter, or of several together.
struct FilterSize {
  FilterSize& operator+=(const FilterSize& other) {
    entries += other.entries;
    bits += other.bits;
    return *this;
  }
  FilterSize& operator-=(const FilterSize& other) {
    return *this += {-other.entries, -other.bits};
  }

  // The bits beyond an average. A saving is negative.
  double Overspend(double bits_per_key) const {
    return bits - entries * bits_per_key;
  }

  double entries = 0;
  double bits = 0;
};

// Stands for the level of a file that is only known to be below all others.
inline constexpr int kBottomLevel = 1000;

struct LiveFile {
  // The budget covers only the files that have filters.
  FilterSize Counted() const { return size.bits > 0 ? size : FilterSize(); }

  int level = 0;
  // A file without a filter has entries, and no bits.
  FilterSize size;
  std::optional<KeyRange> range;
  // Left out of `size`, because an earlier and larger budget spent them.
  double excused_bits = 0;
};

}  // namespace trommel::plugin
