#include "plugin/budget/note.h"

#include "core/base/bytes.h"

namespace trommel::plugin {
namespace {

constexpr char kNoteVersion = 2;
constexpr size_t kNoteBytes = 1 + sizeof(Tag);

}  // namespace

std::string WriteNote(Tag tag) {
  std::string note(kNoteBytes, kNoteVersion);
  trommel::Store(&note[1], tag);
  return note;
}

Tag ReadNote(std::string_view note) {
  return note.size() == kNoteBytes && note[0] == kNoteVersion
             ? Load<Tag>(&note[1])
             : kNoTag;
}

}  // namespace trommel::plugin
