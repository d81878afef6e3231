#include "tools/filters/key_printer.h"

#include <unistd.h>

#include "tools/common/escape.h"
#include "tools/common/hex.h"

namespace trommel::tools {

KeyPrinter::KeyPrinter(KeyFormat format)
    : format_(format),
      escapes_(format != KeyFormat::kHex && isatty(STDOUT_FILENO) != 0) {}

void KeyPrinter::AppendLine(std::string_view key, std::string_view value,
                            std::string& out) const {
  if (escapes_) {
    AppendKey(EscapeForTerminal(key), format_, out);
  } else {
    AppendKey(key, format_, out);
  }
  if (!value.empty()) out.insert(out.size() - 1, '\t' + std::string(value));
}

// Not left to the JSON library, which would hold every key in memory.
void KeyPrinter::AppendJson(std::string_view key, std::string& out) const {
  out += '"';
  for (const char c :
       format_ == KeyFormat::kHex ? EncodeHex(key) : EscapeForJson(key)) {
    if (static_cast<unsigned char>(c) < 0x20) {
      out += "\\u00" + EncodeHex({&c, 1});
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

}  // namespace trommel::tools
