// Takes the place of sst_commands.cc in a build without RocksDB, where
// `inspect` reads filter files alone.

#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/commands.h"
#include "tools/cli/filter_options.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"
#include "tools/filters/describe.h"

namespace trommel::tools {
namespace {

Error NeedsRocksDb(const std::string& subject) {
  return Error{subject +
               ": this build has no RocksDB, so it reads only filter files; "
               "to read databases, build it with -DTROMMEL_ROCKSDB=ON"};
}

void DefineFilterInspection(CLI::App& app) {
  CLI::App& command = AddReportingCommand(app, "Filter files", "inspect",
                                          "Describe filter files",
                                          "trommel inspect keys.trommel");
  const auto paths = std::make_shared<std::vector<std::string>>();
  command.add_option("FILES", *paths, "One or more filter files")
      ->type_name("")
      ->check(CLI::ExistingPath)
      ->required();
  SetAction(command, [&command, paths] {
    std::string text;
    nlohmann::ordered_json json;
    for (const std::string& path : *paths) {
      if (!IsFilterFilePath(path)) throw NeedsRocksDb(path);
      const FilterFileReport report = DescribeFilterFile(path);
      text += (text.empty() ? "" : "\n") + RenderText(report);
      json["files"].push_back(ToJson(report));
    }
    Print(command.count("--json") > 0 ? json.dump(2) + "\n" : text);
    return ExitCode::kSuccess;
  });
}

}  // namespace

void AddSstCommands(CLI::App& app) {
  DefineFilterInspection(app);
  for (const char* name : {"verify", "probe", "doctor", "advise"}) {
    // An empty group keeps a command out of --help.
    CLI::App& command = *app.add_subcommand(name)->group("")->allow_extras();
    SetAction(command, [name]() -> ExitCode { throw NeedsRocksDb(name); });
  }
}

}  // namespace trommel::tools
