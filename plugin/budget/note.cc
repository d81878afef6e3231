#include "plugin/budget/note.h"

#include <algorithm>

#include "core/base/bytes.h"
#include "core/base/varint.h"
#include "plugin/budget/live_file.h"

namespace trommel::plugin {
namespace {

constexpr char kNoteVersion = 1;
constexpr size_t kNoteFixedBytes = 6;
constexpr int kDeepestPlace = 63;

}  // namespace

Place PlaceOf(int level, uint64_t entries) {
  if (level == kBottomLevel) return kBottomPlace;
  if (level > 0) return static_cast<Place>(std::min(level, kDeepestPlace));
  return static_cast<Place>(kDeepestPlace + 64 - __builtin_clzll(entries | 1));
}

int LevelOf(Place place) {
  if (place == kBottomPlace) return kBottomLevel;
  return place > kDeepestPlace ? 0 : place;
}

std::optional<Note> Note::Parse(std::string_view bytes) {
  if (bytes.size() < kNoteFixedBytes || bytes[0] != kNoteVersion) {
    return std::nullopt;
  }
  std::string_view rest = bytes.substr(kNoteFixedBytes);
  const std::optional<uint64_t> entries = TakeVarint(rest);
  if (!entries || *entries == 0 || !rest.empty()) return std::nullopt;
  return Note{Load<uint32_t>(&bytes[1]), Load<Place>(&bytes[5]), *entries};
}

std::string Note::Serialize() const {
  std::string bytes(kNoteFixedBytes, kNoteVersion);
  Store(&bytes[1], family);
  Store(&bytes[5], place);
  AppendVarint(bytes, entries);
  return bytes;
}

}  // namespace trommel::plugin
