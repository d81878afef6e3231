// Untrusted bytes as harmless text.
#pragma once

#include <string>
#include <string_view>

namespace trommel::tools {

bool IsUtf8(std::string_view bytes);

// Keeps printable UTF-8. Writes \xNN for each byte that is not UTF-8, or is
// part of a control or text-direction character.
std::string EscapeForTerminal(std::string_view bytes);

// The same, and safe as HTML or XML text or inside a quoted attribute.
std::string EscapeForMarkup(std::string_view bytes);

// Valid UTF-8 for a JSON library, which quotes the rest: \xNN stands for each
// byte that is not UTF-8.
std::string EscapeForJson(std::string_view bytes);

}  // namespace trommel::tools
