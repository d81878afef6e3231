// The arguments of the commands that read SST files and databases.
#pragma once

namespace CLI {
class App;
}

namespace trommel::tools {

// inspect, verify, probe, doctor and advise.
void AddSstCommands(CLI::App& app);

}  // namespace trommel::tools
