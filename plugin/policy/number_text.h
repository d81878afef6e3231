// Numbers in option strings, whatever the host's locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/quantity.h"

namespace trommel::plugin {

// Empty unless all of `text` is one finite number.
std::optional<double> ParseNumber(std::string_view text);

using trommel::ParseByteCount;

// Text that ParseNumber reads back exactly.
std::string FormatNumber(double value);

}  // namespace trommel::plugin
