// What one column family's files hold, by their place in the LSM tree.
#pragma once

#include <cstdint>
#include <map>

namespace trommel::plugin {

// Where a file was built. RocksDB moves files down without telling a policy, so
// a place says what a file's bits were meant for, not where it is now.
//
//   0          bottommost at any level: such files never overlap, so they are
//              one sorted run wherever they are
//   1 to 63    that level
//   64 + c     level 0, with about 2^c entries: each file is its own run
//
// Stored in notes: the numbers may never change.
using Place = uint8_t;
inline constexpr Place kBottom = 0;
inline constexpr Place kDeepestLevel = 63;

constexpr bool IsLevelZero(Place place) { return place > kDeepestLevel; }

constexpr Place LevelZeroPlace(uint64_t entries) {
  return static_cast<Place>(kDeepestLevel + 64 - __builtin_clzll(entries | 1));
}

// Whether a compaction into `output` can read files of `place`.
constexpr bool IsAtOrAbove(Place place, Place output) {
  if (IsLevelZero(place) || output == kBottom) return true;
  return place != kBottom && !IsLevelZero(output) && place <= output;
}

struct Tally {
  Tally& operator+=(const Tally& other) {
    files += other.files;
    entries += other.entries;
    bits += other.bits;
    return *this;
  }
  Tally operator-() const { return {-files, -entries, -bits}; }

  // The bits spent beyond an average; negative for a saving.
  double Debt(double bits_per_key) const {
    return bits - entries * bits_per_key;
  }

  int64_t files = 0;
  double entries = 0;
  double bits = 0;
};

// Holds no place without files.
using Census = std::map<Place, Tally>;

inline Tally Total(const Census& census) {
  Tally total;
  for (const auto& [place, tally] : census) total += tally;
  return total;
}

// Allocates only if the place is new.
inline void Adjust(Census& census, Place place, const Tally& change) {
  if ((census[place] += change).files == 0) census.erase(place);
}

}  // namespace trommel::plugin
