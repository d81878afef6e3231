// What PolicyOptions mean, and which of them make sense.
#pragma once

#include <string>
#include <string_view>

#include "core/block/kind.h"
#include "plugin/rocksdb_version.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {

inline constexpr double kDefaultBitsPerKey = 10;
inline constexpr std::string_view kAutoKind = "auto";

// Reports an error of the user's, with Trommel's name before it.
rocksdb::Status InvalidArgument(const std::string& what);

rocksdb::Status CheckOptions(const PolicyOptions& options);

// The kind that a checked name stands for. Null for kAutoKind.
const block::Kind* ResolveKind(std::string_view name, bool semi_sort);

}  // namespace trommel::plugin
