#include "tools/common/command_line.h"

#include <CLI/CLI.hpp>
#include <sstream>
#include <utility>

#include "tools/common/console.h"

namespace trommel::tools {
namespace {

// CLI11 reports a missing argument first, when the cause is often a misspelt
// one that it could not place.
Error UsageError(const CLI::App& app, const CLI::ParseError& error) {
  std::string command = app.get_name();
  for (const CLI::App* chosen : app.get_subcommands()) {
    command += " " + chosen->get_name();
  }
  const std::vector<std::string> unknown = app.remaining(true);
  const std::string cause = unknown.empty() || unknown[0] == "--"
                                ? error.what()
                                : "unexpected argument '" + unknown[0] + "'";
  return Error{cause + "; see '" + command + " --help'"};
}

}  // namespace

int RunCommandLine(const std::string& name, const std::string& description,
                   int argc, const char* const* argv,
                   const std::function<void(CLI::App&)>& define) {
  return RunProgram(name, [&] {
    CLI::App app(description, name);
    app.set_version_flag("--version", name + " " TROMMEL_COMMAND_VERSION,
                         "Print the version and exit");
    define(app);
    try {
      app.parse(argc, argv);
    } catch (const CLI::RuntimeError& outcome) {
      return static_cast<ExitCode>(outcome.get_exit_code());
    } catch (const CLI::Success& request) {
      std::ostringstream text;
      app.exit(request, text, text);
      Print(text.str());
    } catch (const CLI::ParseError& error) {
      throw UsageError(app, error);
    }
    return ExitCode::kSuccess;
  });
}

void SetAction(CLI::App& command, std::function<ExitCode()> action) {
  command.callback([action = std::move(action)] {
    const ExitCode code = action();
    if (code != ExitCode::kSuccess) {
      throw CLI::RuntimeError(static_cast<int>(code));
    }
  });
}

void SetExamples(CLI::App& command, const std::string& examples) {
  std::string footer = "Examples:";
  std::istringstream lines(examples);
  for (std::string line; std::getline(lines, line);) footer += "\n  " + line;
  command.footer(footer);
}

CLI::Option* AddTextOption(
    CLI::App& command, const std::string& name, const std::string& type,
    const std::string& help,
    const std::function<void(const std::string&)>& take) {
  return command.add_option_function<std::string>(name, take, help)
      ->type_name(type);
}

void AddKeyFormatFlags(CLI::App& command, KeyFormat& format) {
  CLI::Option* hex = command.add_flag_callback(
      "--hex", [&format] { format = KeyFormat::kHex; },
      "Keys are in hexadecimal");
  command
      .add_flag_callback(
          "-0,--null", [&format] { format = KeyFormat::kZeroTerminated; },
          "Keys in a file end in a zero byte, not a newline")
      ->excludes(hex);
}

}  // namespace trommel::tools
