#include "tools/cli/filter_options.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "tools/common/command_line.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

template <typename Number>
CLI::Option* AddPositiveOption(CLI::App& command, const std::string& name,
                               Number& number, double most,
                               const std::string& help) {
  const auto parse = [=, &number](const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    const bool is_valid = *end == '\0' && value > 0 && value <= most;
    if (!is_valid) {
      throw Error(fmt::format("{}: '{}' is not a number above 0 and at most {}",
                              name, text, most));
    }
    number = value;
  };
  return AddTextOption(command, name, "NUMBER", help, parse);
}

}  // namespace

CLI::App& AddReportingCommand(CLI::App& app, const std::string& group,
                              const std::string& name,
                              const std::string& description,
                              const std::string& examples) {
  CLI::App& command = *app.add_subcommand(name, description);
  command.group(group);
  command.add_flag("--json")->description("Report in JSON");
  SetExamples(command, examples);
  return command;
}

void AddSizeOptions(CLI::App& command, Recipe& recipe) {
  CLI::Option* rate =
      AddTextOption(command, "--fp-rate", "RATE",
                    "The false-positive rate, as 0.001 or 0.1% (default: 1%)",
                    [&recipe](const std::string& text) {
                      recipe.fp_rate = ParseRate(text, "--fp-rate");
                    });
  AddPositiveOption(command, "--bits-per-key", recipe.bits_per_key, 1e7,
                    "The size, in place of a rate")
      ->excludes(rate);
  for (CLI::Option* option : {
           AddPositiveOption(command, "--load", recipe.load, 1,
                             "How full it is at capacity; below 1 leaves room"),
           AddCountOption(command, "--hashes", recipe.hashes, 1, 64,
                          "Hashes per key (default: the best)"),
           AddCountOption(
               command, "--depth", recipe.depth, 1, 255,
               "Hop counts that attenuated-bloom keeps (default: 3)"),
           AddCountOption(command, "--key-bytes", recipe.key_bytes, 1,
                          KeyReader::kMaxLineBytes,
                          "The longest key in an invertible-table"),
       }) {
    option->group(kKindOptionsGroup);
  }
}

void AddToSizeChoice(CLI::App& command, CLI::Option& option) {
  option.excludes(command.get_option("--fp-rate"));
  option.excludes(command.get_option("--bits-per-key"));
}

void AddKeyFileArgument(CLI::App& command, KeyFile& keys) {
  command
      .add_option("KEYS", keys.path,
                  "One key per line, plain or zstd; - is standard input")
      ->type_name("")
      ->required();
  AddKeyFormatFlags(command, keys.format);
}

}  // namespace trommel::tools
