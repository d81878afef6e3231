#include <unistd.h>

#include <CLI/CLI.hpp>
#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/commands.h"
#include "tools/cli/filter_options.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"
#include "tools/common/escape.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"
#include "tools/filters/curves.h"
#include "tools/filters/plan.h"

namespace trommel::tools {
namespace {

constexpr char kSizingCommandsGroup[] = "Choosing a filter";

void DefinePlanCommand(CLI::App& app) {
  CLI::App& command = AddReportingCommand(
      app, kSizingCommandsGroup, "plan",
      "Show each kind's size and rate, beside the bound",
      "trommel plan --keys 10M --fp-rate 0.1%\n"
      "trommel plan --keys 1e9 --memory 1GiB\n"
      "trommel plan --keys 1M --fp-rate 0.01 --hashes 3 --kind bloom");
  command.footer(kKindNamesNote + ("\n" + command.get_footer()));
  struct Arguments {
    uint64_t keys = 0;
    Recipe recipe;
    std::string memory;
    std::string kind;
  };
  const auto arguments = std::make_shared<Arguments>();
  Recipe& recipe = arguments->recipe;
  AddCountOption(command, "--keys", arguments->keys, 1, UINT64_MAX / 2,
                 "Distinct keys, as 5000, 1e6 or 10M")
      ->required();
  AddSizeOptions(command, recipe);
  AddToSizeChoice(
      command, *command
                    .add_option("--memory", arguments->memory,
                                "The whole size, as 64MiB, in place of a rate")
                    ->type_name("SIZE"));
  command.add_option("--kind", arguments->kind, "Show only this kind")
      ->type_name("KIND");
  AddCountOption(command, "--value-bits", recipe.value_bits, 1, 64,
                 "Of a value-map's values (default: 8)")
      ->group(kKindOptionsGroup);
  AddCountOption(command, "--universe-keys", recipe.universe_keys, 1,
                 UINT64_MAX,
                 "Keys in the exact kinds' universe (default: twice --keys)")
      ->group(kKindOptionsGroup);
  SetAction(command, [&command, &recipe, arguments] {
    if (recipe.universe_keys == 0) recipe.universe_keys = 2 * arguments->keys;
    if (command.count("--memory") > 0) {
      const uint64_t bytes = ParseSize(arguments->memory, "--memory");
      if (bytes == 0) throw Error("--memory: must be above 0");
      recipe.bits_per_key = 8.0 * bytes / arguments->keys;
    }
    const KindComparison plan = PlanFilters(
        arguments->keys, recipe,
        command.count("--kind") > 0 ? &FilterKindNamed(arguments->kind)
                                    : nullptr);
    Print(command.count("--json") > 0 ? ToJson(plan).dump(2) + "\n"
                                      : RenderText(plan));
    return ExitCode::kSuccess;
  });
}

void DefineCurvesCommand(CLI::App& app) {
  CLI::App& command =
      AddReportingCommand(app, kSizingCommandsGroup, "curves",
                          "Draw theory beside measurement, as SVG and CSV",
                          "trommel curves -o curves");
  struct Arguments {
    std::string directory = ".";
    uint64_t keys = 100'000;
    uint64_t probes = 2'000'000;
  };
  const auto arguments = std::make_shared<Arguments>();
  command
      .add_option("-o,--output", arguments->directory,
                  "Where the files go; made if missing (default: .)")
      ->type_name("DIRECTORY");
  AddCountOption(command, "--keys", arguments->keys, 1000, 100'000'000,
                 "Keys in each filter (default: 100,000)");
  AddCountOption(command, "--probes", arguments->probes, 1000, UINT64_MAX,
                 "The most absent keys for a point (default: 2M)");
  SetAction(command, [&command, arguments] {
    const std::string& directory = arguments->directory;
    std::error_code failure;
    std::filesystem::create_directories(directory, failure);
    if (failure)
      throw Error(directory +
                  ": cannot create the directory: " + failure.message());
    if (access(directory.c_str(), W_OK) != 0)
      throw SystemError(directory, "write");
    const Curves curves = MeasureCurves(arguments->keys, arguments->probes);
    std::string paths;
    for (const CurveFile& file : RenderFiles(curves)) {
      const std::string path = std::filesystem::path(directory) / file.name;
      WriteFile(path, file.contents);
      paths += EscapeForTerminal(path) + "\n";
    }
    Print(command.count("--json") > 0 ? ToJson(curves).dump(2) + "\n" : paths);
    return ExitCode::kSuccess;
  });
}

}  // namespace

void AddSizingCommands(CLI::App& app) {
  DefinePlanCommand(app);
  DefineCurvesCommand(app);
}

}  // namespace trommel::tools
