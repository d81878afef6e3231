// The subcommands of `trommel`.
#pragma once

namespace CLI {
class App;
}

namespace trommel::tools {

// inspect, verify, probe, doctor and advise.
void AddSstCommands(CLI::App& app);

// build, query, add, remove, merge and diff.
void AddFilterCommands(CLI::App& app);

// plan and curves.
void AddSizingCommands(CLI::App& app);

}  // namespace trommel::tools
