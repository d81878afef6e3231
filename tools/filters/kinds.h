// The kinds of filter file, as the commands name and treat them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "trommel/filter.h"

namespace trommel::tools {

struct FilterKind {
  // Whether the kind has this command or option, such as "add" or "--load".
  bool Supports(std::string_view word) const;
  // Throws an Error that names the kinds which do, unless this one does.
  void Require(std::string_view word) const;

  std::string name;
  FilterType type;
  std::string_view summary;
  // What it has beyond build, query and their common options, space-separated.
  std::string_view commands = {};
  std::string_view options = {};
  // For FilterType::kStatic, the name in the table of SST kinds.
  std::string_view block_kind = {};
};

const std::vector<FilterKind>& FilterKinds();

// Throws an Error that lists the kinds.
const FilterKind& FilterKindNamed(std::string_view name);

const FilterKind& KindOf(const Filter& filter);

}  // namespace trommel::tools
