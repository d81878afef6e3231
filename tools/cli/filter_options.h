// The options that the filter commands share.
#pragma once

#include <string>

#include "tools/filters/entries.h"
#include "tools/filters/recipe.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace trommel::tools {

// The heading in --help of the options that only some kinds take.
inline constexpr char kKindOptionsGroup[] = "Options of some kinds";

// For the --help of each command that takes --kind.
inline constexpr char kKindNamesNote[] =
    "Here bloom and cuckoo are filters that can change. The filters that the "
    "RocksDB\n"
    "policies trommel.bloom and trommel.cuckoo write are sst-bloom and "
    "sst-cuckoo.\n";

// A subcommand with --json, listed under `group` in --help.
CLI::App& AddReportingCommand(CLI::App& app, const std::string& group,
                              const std::string& name,
                              const std::string& description,
                              const std::string& examples);

// Each target below must outlive the parsing.

// --fp-rate and --bits-per-key, and the parameters that build and plan share.
void AddSizeOptions(CLI::App& command, Recipe& recipe);

// Makes `option` a further way to set the size, which excludes the others.
void AddToSizeChoice(CLI::App& command, CLI::Option& option);

// The KEYS argument, --hex and -0.
void AddKeyFileArgument(CLI::App& command, KeyFile& keys);

}  // namespace trommel::tools
