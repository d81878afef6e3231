// The subcommands for standalone filters.
#pragma once

namespace CLI {
class App;
}

namespace trommel::tools {

// build, query, add, remove, merge and diff.
void AddFilterCommands(CLI::App& app);

// plan and curves.
void AddSizingCommands(CLI::App& app);

}  // namespace trommel::tools
