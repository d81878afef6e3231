#include "plugin/budget/note.h"

#include "core/base/bytes.h"
#include "core/base/varint.h"

namespace trommel::plugin {
namespace {

constexpr char kNoteVersion = 1;
constexpr size_t kNoteFixedBytes = 6;

}  // namespace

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
