// A policy's options, and which of them make sense.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "plugin/filter/sizer.h"
#include "plugin/rocksdb_version.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {

inline constexpr std::string_view kAutoKind = "auto";

// With those that only a policy string can give. The public struct keeps its
// layout, for programs that were compiled against it.
struct FullOptions : PolicyOptions {
  // trommel:fit.
  bool fit = false;
  // Its cap in bytes, or 0 for none.
  uint64_t memory = 0;
};

// Reports an error of the user's, with Trommel's name before it.
rocksdb::Status InvalidArgument(const std::string& what);

rocksdb::Status CheckOptions(const FullOptions& options);

}  // namespace trommel::plugin
