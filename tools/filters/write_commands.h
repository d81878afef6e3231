// The commands that write a filter file. Each throws Error, and then leaves the
// file as it was.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/filters/describe.h"
#include "tools/filters/entries.h"
#include "tools/filters/kinds.h"
#include "tools/filters/recipe.h"

namespace trommel::tools {

struct BuildRequest {
  Recipe recipe;
  KeyFile keys;
  // In the same format as the keys.
  std::string universe_path;
  std::string output_path;
};

FilterFileReport BuildFilterFile(const FilterKind& kind,
                                 const BuildRequest& request);

FilterFileReport AddToFilterFile(const std::string& path, const KeyFile& keys,
                                 std::optional<uint32_t> hops);

// A key that is surely absent shows that the list has keys which were never
// added. Some of those may pass for others and remove them, so unless
// `skips_absent`, nothing is removed and the report's `keys_removed` is 0.
FilterFileReport RemoveFromFilterFile(const std::string& path,
                                      const KeyFile& keys, bool skips_absent);

enum class MergeMode { kUnion, kIntersection, kNeighbours };

FilterFileReport MergeFilterFiles(const std::vector<std::string>& paths,
                                  MergeMode mode,
                                  const std::string& output_path);

}  // namespace trommel::tools
