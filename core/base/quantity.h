// Numbers with a unit, as people write them, whatever the host's locale.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

namespace trommel {

struct Quantity {
  // Removes a leading k, m, g or t from the suffix, and returns 1 to 4 for it,
  // or 0.
  int TakePower() {
    const size_t index = std::string_view("kmgt").find(suffix[0]);
    if (index == std::string_view::npos) return 0;
    suffix.erase(0, 1);
    return static_cast<int>(index) + 1;
  }

  // Wide enough to hold every 64-bit integer.
  long double number;
  // In lower case.
  std::string suffix;
};

// An unsigned decimal number such as "1.5" or "1e6", and what follows it after
// at most one space.
inline std::optional<Quantity> SplitQuantity(std::string text) {
  for (char& c : text) c = std::tolower(c, std::locale::classic());
  if (text.find_first_of(".0123456789") != 0) return std::nullopt;
  size_t end = std::min(text.find_first_not_of(".0123456789e+-"), text.size());
  std::istringstream in(text.substr(0, end));
  in.imbue(std::locale::classic());
  long double number = 0;
  if (!(in >> number) || !in.eof()) return std::nullopt;
  if (text[end] == ' ') ++end;
  return Quantity{number, text.substr(end)};
}

// "4096", "64MiB", "1.5G". K, M, G and T alone or with "iB" are powers of 1024,
// as in RocksDB's options; with "B" they are powers of 1000.
inline std::optional<uint64_t> ParseByteCount(std::string_view text) {
  std::optional<Quantity> size = SplitQuantity(std::string(text));
  if (!size) return std::nullopt;
  const int power = size->TakePower();
  const std::string& unit = size->suffix;
  if (!unit.empty() && unit != "b" && (power == 0 || unit != "ib")) {
    return std::nullopt;
  }
  const long double bytes = std::round(
      size->number * std::pow(unit == "b" ? 1000.0L : 1024.0L, power));
  if (bytes >= 0x1p64L) return std::nullopt;
  return static_cast<uint64_t>(bytes);
}

}  // namespace trommel
