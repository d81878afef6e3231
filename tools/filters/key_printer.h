// Keys on their way to standard output.
#pragma once

#include <string>
#include <string_view>

#include "tools/common/key_reader.h"

namespace trommel::tools {

// Writes keys in the form that they were read in; escaped for a terminal, and
// as they are for a file or a pipe.
class KeyPrinter {
 public:
  explicit KeyPrinter(KeyFormat format);

  // Appends the key, a tab and `value` unless that is empty, and a terminator.
  void AppendLine(std::string_view key, std::string_view value,
                  std::string& out) const;

  // Appends a JSON string, with its quotes.
  void AppendJson(std::string_view key, std::string& out) const;

 private:
  KeyFormat format_;
  bool escapes_;
};

}  // namespace trommel::tools
