// PolicyOptions as text: a short form, trommel[.KIND][:BITS], and then options
// by name. Only syntax is checked here; CheckOptions judges the values.
#pragma once

#include <string>
#include <string_view>

#include "plugin/rocksdb_version.h"
#include "trommel/rocksdb.h"

namespace trommel::plugin {

inline constexpr std::string_view kPolicyName = "trommel";

rocksdb::Status ParseShortForm(std::string_view text, PolicyOptions* options);

// The short form, or the long form with an id.
rocksdb::Status ParsePolicyString(std::string_view text,
                                  PolicyOptions* options);

bool IsOptionName(std::string_view name);

rocksdb::Status ParseOption(std::string_view name, std::string_view value,
                            PolicyOptions* options);

std::string FormatShortForm(const PolicyOptions& options);

// What the short form leaves unsaid, as "name=value", each then `delimiter`.
std::string FormatFurtherOptions(const PolicyOptions& options,
                                 std::string_view delimiter);

}  // namespace trommel::plugin
