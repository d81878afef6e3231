// Standard output and standard error.
#pragma once

#include <functional>
#include <string_view>

#include "tools/common/error.h"

namespace trommel::tools {

// Writes to standard output as it is. Both throw Error if the write fails.
void Print(std::string_view bytes);
void FlushOutput();

// One line on standard error, escaped for the terminal: "PROGRAM: MESSAGE",
// with "warning: " or "error: " before the message for the last two.
void Inform(std::string_view message);
void Warn(std::string_view message);
void ReportError(std::string_view message);

// The body of main(). Turns an exception, or output that could not be written,
// into a message and ExitCode::kError. A closed pipe ends the program quietly.
int RunProgram(std::string_view name, const std::function<ExitCode()>& body);

}  // namespace trommel::tools
