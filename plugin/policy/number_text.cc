#include "plugin/policy/number_text.h"

#include <charconv>
#include <limits>
#include <locale>
#include <sstream>

namespace trommel::plugin {

std::optional<double> ParseNumber(std::string_view text) {
  std::istringstream in{std::string(text)};
  in.imbue(std::locale::classic());
  double value = 0;
  if (!(in >> value) || !in.eof()) return std::nullopt;
  return value;
}

std::optional<uint64_t> ParseByteCount(std::string_view text) {
  if (text.empty()) return std::nullopt;
  size_t shift = 0;
  const size_t unit = std::string_view("kKmMgG").find(text.back());
  if (unit != std::string_view::npos) {
    shift = 10 * (unit / 2 + 1);
    text.remove_suffix(1);
  }
  uint64_t count = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, count);
  if (error != std::errc() || stop != end ||
      count > std::numeric_limits<uint64_t>::max() >> shift) {
    return std::nullopt;
  }
  return count << shift;
}

std::string FormatNumber(double value) {
  const auto with_digits = [value](int digits) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(digits);
    out << value;
    return out.str();
  };
  // The first keeps 12.6 from showing as 12.599999999999999.
  std::string text = with_digits(std::numeric_limits<double>::digits10);
  if (ParseNumber(text) == value) return text;
  return with_digits(std::numeric_limits<double>::max_digits10);
}

}  // namespace trommel::plugin
