#include "tools/cli/filter_options.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <utility>

#include "tools/common/command_line.h"
#include "tools/common/units.h"

namespace trommel::tools {
namespace {

CLI::Option* AddPositiveOption(CLI::App& command, const std::string& name,
                               const std::string& help, double most,
                               std::function<void(double)> store) {
  const auto parse = [=, store = std::move(store)](const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    const bool is_valid = *end == '\0' && value > 0 && value <= most;
    if (!is_valid) {
      throw Error(fmt::format("{}: '{}' is not a number above 0 and at most {}",
                              name, text, most));
    }
    store(value);
  };
  return command.add_option_function<std::string>(name, parse, help)
      ->type_name("NUMBER");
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

CLI::Option* AddCountOption(CLI::App& command, const std::string& name,
                            const std::string& help, uint64_t least,
                            uint64_t most,
                            std::function<void(uint64_t)> store) {
  const auto parse = [=, store = std::move(store)](const std::string& text) {
    const uint64_t count = ParseCount(text, name);
    if (count < least || count > most) {
      throw Error(fmt::format("{}: must be at {} {}, not {}", name,
                              count < least ? "least" : "most",
                              FormatCount(count < least ? least : most), text));
    }
    store(count);
  };
  return command.add_option_function<std::string>(name, parse, help)
      ->type_name("N");
}

void AddSizeOptions(CLI::App& command, Recipe& recipe) {
  CLI::Option* rate =
      command
          .add_option_function<std::string>(
              "--fp-rate",
              [&recipe](const std::string& text) {
                recipe.fp_rate = ParseRate(text, "--fp-rate");
              },
              "The false-positive rate, as 0.001 or 0.1% (default: 1%)")
          ->type_name("RATE");
  AddPositiveOption(command, "--bits-per-key", "The size, in place of a rate",
                    1e7, [&recipe](double bits) { recipe.bits_per_key = bits; })
      ->excludes(rate);
  for (CLI::Option* option : {
           AddPositiveOption(command, "--load",
                             "How full it is at capacity; below 1 leaves room",
                             1, [&recipe](double load) { recipe.load = load; }),
           AddCountOption(command, "--hashes",
                          "Hashes per key (default: the best)", 1, 64,
                          [&recipe](uint64_t count) { recipe.hashes = count; }),
           AddCountOption(command, "--depth",
                          "Hop counts that attenuated-bloom keeps (default: 3)",
                          1, 255,
                          [&recipe](uint64_t count) { recipe.depth = count; }),
           AddCountOption(
               command, "--key-bytes", "The longest key in an invertible-table",
               1, KeyReader::kMaxLineBytes,
               [&recipe](uint64_t count) { recipe.key_bytes = count; }),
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
