#include "tools/common/hex.h"

#include <array>
#include <cstdint>

namespace trommel::tools {
namespace {

constexpr std::string_view kHexDigits = "0123456789abcdef";
constexpr uint8_t kNoDigit = 16;

constexpr std::array<uint8_t, 256> kDigitValues = [] {
  std::array<uint8_t, 256> values{};
  for (uint8_t& value : values) value = kNoDigit;
  for (uint8_t digit = 0; digit < 16; ++digit) {
    values[kHexDigits[digit]] = digit;
    values["0123456789ABCDEF"[digit]] = digit;
  }
  return values;
}();

}  // namespace

std::string EncodeHex(std::string_view bytes) {
  std::string text(2 * bytes.size(), '\0');
  char* to = text.data();
  for (const unsigned char byte : bytes) {
    *to++ = kHexDigits[byte >> 4];
    *to++ = kHexDigits[byte & 15];
  }
  return text;
}

std::optional<std::string> DecodeHex(std::string_view text) {
  std::string bytes(text.size() / 2, '\0');
  const auto decoded = DecodeHex(text, bytes.data());
  if (!decoded) return std::nullopt;
  bytes.resize(decoded->size());
  return bytes;
}

std::optional<std::string_view> DecodeHex(std::string_view text, char* to) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  if (text.substr(0, 2) == "0x" || text.substr(0, 2) == "0X") {
    text.remove_prefix(2);
  }
  const auto value_of = [](char c) {
    return kDigitValues[static_cast<uint8_t>(c)];
  };
  unsigned all_values = 0;
  for (const char c : text) all_values |= value_of(c);
  if (text.size() % 2 != 0 || all_values >= kNoDigit) return std::nullopt;
  for (size_t i = 0; i < text.size(); i += 2) {
    to[i / 2] =
        static_cast<char>(value_of(text[i]) << 4 | value_of(text[i + 1]));
  }
  return std::string_view(to, text.size() / 2);
}

}  // namespace trommel::tools
