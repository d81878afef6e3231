// Keys in hexadecimal.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trommel::tools {

// What to tell the user when DecodeHex fails.
inline constexpr std::string_view kNotHex =
    "not hexadecimal; a key is pairs of the digits 0-9 and a-f";

// Lower case, with no prefix.
std::string EncodeHex(std::string_view bytes);

// Takes pairs of digits in either case, an optional "0x" before them, and
// spaces or tabs around them.
std::optional<std::string> DecodeHex(std::string_view text);

// The same into `to`, which may be text.data(). Returns the bytes written, and
// writes nothing if it fails.
std::optional<std::string_view> DecodeHex(std::string_view text, char* to);

}  // namespace trommel::tools
