#include "plugin/policy/number_text.h"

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
