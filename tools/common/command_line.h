// The command-line habits that every Trommel program shares.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "tools/common/error.h"
#include "tools/common/key_reader.h"
#include "tools/common/units.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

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

// An option with one value, which --help calls `type`.
CLI::Option* AddTextOption(CLI::App& command, const std::string& name,
                           const std::string& type, const std::string& help,
                           const std::function<void(const std::string&)>& take);

// A whole number from `least` to `most`. `count` must outlive the parsing.
template <typename Count>
CLI::Option* AddCountOption(CLI::App& command, const std::string& name,
                            Count& count, uint64_t least, uint64_t most,
                            const std::string& help) {
  return AddTextOption(command, name, "N", help,
                       [=, &count](const std::string& text) {
                         count = ParseCount(text, name, least, most);
                       });
}

// Adds --hex and -0. `format` must outlive the parsing.
void AddKeyFormatFlags(CLI::App& command, KeyFormat& format);

}  // namespace trommel::tools
