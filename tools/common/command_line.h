// The command-line habits that every Trommel program shares.
#pragma once

#include <functional>
#include <string>

#include "tools/common/error.h"
#include "tools/common/key_reader.h"

namespace CLI {
class App;
}

namespace trommel::tools {

// The body of main(): lets `define` add options and subcommands, parses, and
// runs the chosen action under RunProgram. Adds --help and --version.
int RunCommandLine(const std::string& name, const std::string& description,
                   int argc, const char* const* argv,
                   const std::function<void(CLI::App&)>& define);

// What `command` does once its arguments are parsed.
void SetAction(CLI::App& command, std::function<ExitCode()> action);

// Ends the command's --help. `examples` has one on each line.
void SetExamples(CLI::App& command, const std::string& examples);

// Adds --hex and -0. `format` must outlive the parsing.
void AddKeyFormatFlags(CLI::App& command, KeyFormat& format);

}  // namespace trommel::tools
