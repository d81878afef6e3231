#include "tools/common/units.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/quantity.h"
#include "tools/common/error.h"

namespace trommel::tools {
namespace {

Error BadValue(std::string_view option, std::string_view text,
               std::string_view wanted) {
  return Error{fmt::format("{}: '{}' is not {}", option, text, wanted)};
}

constexpr long double kLargestQuantity = 0x1p63L;

}  // namespace

uint64_t ParseSize(std::string_view text, std::string_view option) {
  const std::optional<uint64_t> bytes = ParseByteCount(text);
  if (bytes && *bytes < kLargestQuantity) return *bytes;
  throw BadValue(option, text, "a size such as 4096, 64MiB or 1G");
}

uint64_t ParseCount(std::string_view text, std::string_view option,
                    uint64_t least, uint64_t most) {
  // Only a separator before exactly three digits goes, so "1,5M" is refused.
  std::string digits;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool separates = i > 0 && (text[i] == ',' || text[i] == '_') &&
                           std::min(text.find_first_not_of("0123456789", i + 1),
                                    text.size()) == i + 4;
    if (!separates) digits += text[i];
  }
  if (auto count = SplitQuantity(digits)) {
    const long double value =
        count->number * std::pow(1000.0L, count->TakePower());
    if (count->suffix.empty() && value < kLargestQuantity &&
        std::abs(value - std::round(value)) < 1e-6L) {
      const uint64_t whole = std::llround(value);
      if (whole >= least && whole <= most) return whole;
      throw Error(fmt::format("{}: must be at {} {}, not {}", option,
                              whole < least ? "least" : "most",
                              FormatCount(whole < least ? least : most), text));
    }
  }
  throw BadValue(option, text, "a whole number such as 5000, 1e6 or 10M");
}

double ParseRate(std::string_view text, std::string_view option) {
  if (const auto rate = SplitQuantity(std::string(text))) {
    const bool is_percent = rate->suffix == "%";
    const auto value = static_cast<double>(
        std::min(1.0L, is_percent ? rate->number / 100 : rate->number));
    if ((is_percent || rate->suffix.empty()) && value > 0 && value < 1) {
      return value;
    }
  }
  throw BadValue(option, text,
                 "a rate above 0 and below 1, such as 0.01 or 1%");
}

std::string FormatSize(uint64_t bytes) {
  if (bytes < 1024) return std::to_string(bytes) + " B";
  double value = static_cast<double>(bytes) / 1024;
  const char* prefix = "KMGTPE";
  for (; value >= 1023.5; ++prefix) value /= 1024;
  return fmt::format("{} {}iB", FormatNumber(value), *prefix);
}

std::string FormatCount(uint64_t count) {
  std::string text = std::to_string(count);
  for (size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string FormatPercent(double share) {
  return FormatNumber(100 * share) + "%";
}

std::string FormatNumber(double value) {
  if (value < 0) return "-" + FormatNumber(-value);
  if (value == 0) return "0";
  if (!(value >= 1e-6 && value < 1e18)) return fmt::format("{:.3g}", value);
  if (value >= 99.95) return FormatCount(std::llround(value));
  // The factor moves a value that rounds up to a power of ten into its decade.
  const int decimals =
      2 - static_cast<int>(std::floor(std::log10(value / 0.9995)));
  return fmt::format("{:.{}f}", value, decimals);
}

}  // namespace trommel::tools
