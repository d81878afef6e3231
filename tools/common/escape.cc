#include "tools/common/escape.h"

#include "tools/common/hex.h"

namespace trommel::tools {
namespace {

struct Character {
  char32_t code = 0;
  // 0 if the bytes are not UTF-8.
  size_t size = 0;
};

Character FirstCharacter(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead >= 0xF8 || size > bytes.size()) return {};
  char32_t code = lead & (0x7F >> size);
  for (size_t i = 1; i < size; ++i) {
    if ((bytes[i] & 0xC0) != 0x80) return {};
    code = code << 6 | (bytes[i] & 0x3F);
  }
  constexpr char32_t kLeastOfSize[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfSize[size] || code > 0x10FFFF || is_surrogate) return {};
  return {code, size};
}

bool IsPrintable(char32_t code) {
  const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  const bool moves_text = code == 0x061C || code == 0x200E || code == 0x200F ||
                          (code >= 0x2028 && code <= 0x202E) ||
                          (code >= 0x2066 && code <= 0x2069);
  const bool is_illegal_in_xml = code == 0xFFFE || code == 0xFFFF;
  return !is_control && !moves_text && !is_illegal_in_xml;
}

std::string EscapeBytes(std::string_view bytes, bool (*keep)(char32_t)) {
  std::string text;
  while (!bytes.empty()) {
    const Character character = FirstCharacter(bytes);
    const bool kept = character.size != 0 && keep(character.code);
    const std::string_view part = bytes.substr(0, kept ? character.size : 1);
    text += kept ? std::string(part) : "\\x" + EncodeHex(part);
    bytes.remove_prefix(part.size());
  }
  return text;
}

}  // namespace

bool IsUtf8(std::string_view bytes) {
  while (!bytes.empty()) {
    const size_t size = FirstCharacter(bytes).size;
    if (size == 0) return false;
    bytes.remove_prefix(size);
  }
  return true;
}

std::string EscapeForTerminal(std::string_view bytes) {
  return EscapeBytes(bytes, IsPrintable);
}

std::string EscapeForMarkup(std::string_view bytes) {
  constexpr std::string_view kSpecial = "&<>\"'";
  constexpr std::string_view kEntities[] = {"&amp;", "&lt;", "&gt;", "&quot;",
                                            "&#39;"};
  std::string text;
  for (const char c : EscapeForTerminal(bytes)) {
    const size_t index = kSpecial.find(c);
    text +=
        index < kSpecial.size() ? kEntities[index] : std::string_view(&c, 1);
  }
  return text;
}

std::string EscapeForJson(std::string_view bytes) {
  return EscapeBytes(bytes, [](char32_t) { return true; });
}

}  // namespace trommel::tools
