// The `trommel` command.

#include <CLI/CLI.hpp>

#include "tools/cli/commands.h"
#include "tools/common/command_line.h"

namespace trommel::tools {
namespace {

void DefineTrommel(CLI::App& app) {
  app.require_subcommand(1);
  AddSstCommands(app);
  AddFilterCommands(app);
  AddSizingCommands(app);
  SetExamples(
      app,
      "trommel inspect /var/lib/db\n"
      "trommel doctor /var/lib/db\n"
      "trommel plan --keys 10M --fp-rate 0.1%\n"
      "trommel build --kind ribbon --fp-rate 0.1% keys.txt -o keys.trommel\n"
      "trommel query keys.trommel candidates.txt\n"
      "trommel build --help");
}

}  // namespace
}  // namespace trommel::tools

int main(int argc, char** argv) {
  return trommel::tools::RunCommandLine(
      "trommel",
      "Shows what the filters in a RocksDB database are doing, and builds and\n"
      "queries filter files. Exits with 0 for success, 1 for a negative "
      "finding,\nand 2 for bad usage or unreadable input.",
      argc, argv, trommel::tools::DefineTrommel);
}
