// How a command ends.
#pragma once

#include <string_view>

#include "trommel/error.h"

namespace trommel::tools {

// In rising order of severity, so std::max combines them.
enum class ExitCode {
  kSuccess = 0,
  // The command worked, and found something wrong: a lost key, a warning.
  kFinding = 1,
  // Bad usage, unreadable input or unwritable output.
  kError = 2,
};

// Ends the command with ExitCode::kError. The message names the file or
// option, the cause and the way out. It is escaped when it is printed.
using trommel::Error;

// "PATH: cannot ACTION: " and the text of errno.
Error SystemError(std::string_view path, std::string_view action);

}  // namespace trommel::tools
