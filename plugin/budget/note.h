// The note in a filter block: whose filter it is, and where it was built.
//
//   [version = 1] [column family: 4 bytes] [place] [entries: varint]
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace trommel::plugin {

// Where a filter was built. RocksDB may since have moved its file down.
//
//   0          bottommost, at any level
//   1 to 63    that level
//   64 + c     level 0, with about 2^c entries
//
// Stored in notes: the numbers may never change.
using Place = uint8_t;
inline constexpr Place kBottomPlace = 0;

// These two map kBottomPlace to kBottomLevel.
Place PlaceOf(int level, uint64_t entries);
int LevelOf(Place place);

struct Note {
  // Nothing for an empty note, or one that this release cannot read.
  static std::optional<Note> Parse(std::string_view bytes);
  std::string Serialize() const;

  // The low half of HashKey(the column family's name).
  uint32_t family = 0;
  Place place = kBottomPlace;
  uint64_t entries = 0;
};

}  // namespace trommel::plugin
