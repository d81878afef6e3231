// The note in a filter block, which says whose filter it is.
//
//   [version = 2] [tag: 4 bytes]
//
// A reader is given nothing but the block, so this is how its lookups find
// their column family when several share a policy object.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace trommel::plugin {

// Stands for one column family of one database. Only ever compared.
using Tag = uint32_t;
inline constexpr Tag kNoTag = 0;

std::string WriteNote(Tag tag);

// kNoTag for an empty note, for version 1, which did not tell databases apart,
// and for any that this release does not know.
Tag ReadNote(std::string_view note);

}  // namespace trommel::plugin
