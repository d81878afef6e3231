// Sizes, counts and rates as people write them. Each parser throws an Error
// that names `option`.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace trommel::tools {

// What ParseByteCount reads: "4096", "64MiB", "1.5G".
uint64_t ParseSize(std::string_view text, std::string_view option);

// "1000000", "1,000,000", "1e6", "1M": K, M and G are powers of 1000.
uint64_t ParseCount(std::string_view text, std::string_view option,
                    uint64_t least = 0, uint64_t most = UINT64_MAX);

// "0.01", "1e-2", "1%": above 0 and below 1.
double ParseRate(std::string_view text, std::string_view option);

// "512 B", "1.50 KiB", "64.0 MiB".
std::string FormatSize(uint64_t bytes);

// "1,234,567".
std::string FormatCount(uint64_t count);

// A share as a percentage with three significant digits: "0.819%".
std::string FormatPercent(double share);

// Three significant digits or all the whole ones: "0.00123", "58.1", "1,204".
std::string FormatNumber(double value);

}  // namespace trommel::tools
