// Numbers in option strings, whatever the host's locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace trommel::plugin {

// Empty unless all of `text` is one finite number.
std::optional<double> ParseNumber(std::string_view text);

// Digits, then perhaps K, M or G for a power of 1024.
std::optional<uint64_t> ParseByteCount(std::string_view text);

// Text that ParseNumber reads back exactly.
std::string FormatNumber(double value);

}  // namespace trommel::plugin
