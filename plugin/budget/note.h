// The note that lets a filter block be counted whenever it is opened.
//
//   [version = 1] [column family: 4 bytes] [place] [entries: varint]
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/budget/census.h"

namespace trommel::plugin {

struct Note {
  // Nothing for an empty note, or one that this release cannot read.
  static std::optional<Note> Parse(std::string_view bytes);
  std::string Serialize() const;

  // The low half of HashKey(the column family's name).
  uint32_t family = 0;
  Place place = kBottom;
  uint64_t entries = 0;
};

}  // namespace trommel::plugin
