// The subcommands for standalone filters.

#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/commands.h"
#include "tools/cli/filter_options.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"
#include "tools/common/output_file.h"
#include "tools/common/table.h"
#include "tools/filters/diff.h"
#include "tools/filters/query.h"
#include "tools/filters/write_commands.h"

namespace trommel::tools {
namespace {

constexpr char kFilterCommandsGroup[] = "Filter files";

void DefineFilterPath(CLI::App& command, const std::string& name,
                      std::string& path, const std::string& help) {
  command.add_option(name, path, help)
      ->type_name(name[0] == '-' ? "FILE" : "")
      ->required();
}

// Where the filter itself goes to standard output, no report can.
ExitCode FilterReportOf(const CLI::App& command, const std::string& path,
                        const std::function<FilterFileReport()>& write) {
  const bool wants_json = command.count("--json") > 0;
  const bool is_silent = IsStandardOutput(path);
  if (is_silent && wants_json && !IsSameFile(path, "/dev/null")) {
    throw Error(
        "--json and the filter cannot share standard output; name a file");
  }
  const FilterFileReport report = write();
  if (!is_silent)
    Print(wants_json ? ToJson(report).dump(2) + "\n" : RenderText(report));
  return report.keys_absent > 0 && command.count("--skip-absent") == 0
             ? ExitCode::kFinding
             : ExitCode::kSuccess;
}

std::string FilterKindsHelp() {
  Table table = {{{"", Align::kLeft}, {"", Align::kLeft}, {"", Align::kLeft}}};
  for (const FilterKind& kind : FilterKinds()) {
    table.rows.push_back(
        {"  " + kind.name, std::string(kind.summary), kind.Commands()});
  }
  return "Kinds, and their commands beside query and inspect:\n" +
         table.Render() + "\n" + kKindNamesNote;
}

void DefineBuildParameters(CLI::App& command, BuildRequest& request) {
  Recipe& recipe = request.recipe;
  AddSizeOptions(command, recipe);
  CLI::Option* slots =
      AddCountOption(command, "--slots", recipe.slots, 1, UINT64_MAX,
                     "Bits, counters or cells, in place of a rate");
  CLI::Option* fingerprint_bits =
      AddCountOption(command, "--fingerprint-bits", recipe.fingerprint_bits, 0,
                     64, "In place of a rate");
  AddToSizeChoice(command, *slots);
  AddToSizeChoice(command, *fingerprint_bits);
  for (CLI::Option* option : {
           slots,
           fingerprint_bits,
           AddCountOption(
               command, "--capacity", recipe.capacity, 1, UINT64_MAX,
               "Keys to size for (default: the distinct keys in KEYS)"),
           AddCountOption(command, "--hops", recipe.hops, 0, 254,
                          "How far away the keys are (default: 0)"),
           command
               .add_option("--universe", request.universe_path,
                           "A key file of all that will be asked")
               ->type_name("FILE"),
           command.add_flag(
               "--semi-sorted", recipe.semi_sorted,
               "A cuckoo filter with one bit less per slot; slower"),
           command.add_flag("--multiset", recipe.multiset,
                            "A fingerprint-table that counts, and has remove"),
           command.add_flag("--minimal-increase", recipe.minimal_increase,
                            "Better spectral-bloom counts, but no remove"),
       }) {
    option->group(kKindOptionsGroup);
  }
}

void DefineBuildCommand(CLI::App& app) {
  CLI::App& command = AddReportingCommand(
      app, kFilterCommandsGroup, "build", "Make a filter file from keys",
      "trommel build --kind ribbon --fp-rate 0.1% keys.txt -o keys.trommel\n"
      "trommel build --kind cuckoo --capacity 10M keys.txt.zst -o "
      "seen.trommel\n"
      "trommel build --kind bloom-cascade revoked.txt --universe issued.txt -o "
      "revoked.trommel");
  command.footer(FilterKindsHelp() + "\n" + command.get_footer());
  const auto request = std::make_shared<BuildRequest>();
  const auto kind_name = std::make_shared<std::string>("bloom");
  AddKeyFileArgument(command, request->keys);
  DefineFilterPath(command, "-o,--output", request->output_path,
                   "The file to write; - is standard output");
  command
      .add_option("--kind", *kind_name,
                  "One of the kinds below (default: bloom)")
      ->type_name("KIND");
  DefineBuildParameters(command, *request);
  SetAction(command, [&command, request, kind_name] {
    const FilterKind& kind = FilterKindNamed(*kind_name);
    for (const CLI::Option* option : command.parse_order()) {
      if (option->get_group() == kKindOptionsGroup)
        kind.Require(option->get_name());
    }
    return FilterReportOf(command, request->output_path,
                          [&] { return BuildFilterFile(kind, *request); });
  });
}

void DefineQueryCommand(CLI::App& app) {
  CLI::App& command = AddReportingCommand(
      app, kFilterCommandsGroup, "query",
      "Print the keys that may be in a filter file",
      "trommel query keys.trommel candidates.txt\n"
      "cut -f1 log.tsv | trommel query --invert seen.trommel -");
  const auto request = std::make_shared<QueryRequest>();
  DefineFilterPath(command, "FILE", request->filter_path, "The filter file");
  AddKeyFileArgument(command, request->keys);
  CLI::Option* invert = command.add_flag(
      "-v,--invert", request->inverts, "Print the keys that are surely absent");
  command.add_flag("-c,--count", request->prints_only_count,
                   "Print only how many there are");
  command
      .add_flag("--values", request->prints_values,
                "Add a tab and the key's value, count, hops or number")
      ->excludes(invert);
  SetAction(command, [&command, request] {
    request->prints_json = command.count("--json") > 0;
    QueryFilterFile(*request);
    return ExitCode::kSuccess;
  });
}

struct FilterChangeArguments {
  std::string path;
  KeyFile keys;
  std::optional<uint32_t> hops;
};

std::shared_ptr<FilterChangeArguments> DefineChangeArguments(
    CLI::App& command) {
  auto arguments = std::make_shared<FilterChangeArguments>();
  DefineFilterPath(command, "FILE", arguments->path,
                   "The filter file to change");
  AddKeyFileArgument(command, arguments->keys);
  return arguments;
}

void DefineAddCommand(CLI::App& app) {
  CLI::App& command =
      AddReportingCommand(app, kFilterCommandsGroup, "add",
                          "Add keys to a filter file: all of them, or none",
                          "trommel add seen.trommel today.txt");
  const auto arguments = DefineChangeArguments(command);
  AddCountOption(command, "--hops", arguments->hops, 0, 254,
                 "How far away the keys are, in attenuated-bloom");
  SetAction(command, [&command, arguments] {
    return FilterReportOf(command, arguments->path, [&] {
      return AddToFilterFile(arguments->path, arguments->keys, arguments->hops);
    });
  });
}

void DefineRemoveCommand(CLI::App& app) {
  CLI::App& command =
      AddReportingCommand(app, kFilterCommandsGroup, "remove",
                          "Remove keys that were added to a filter file",
                          "trommel remove seen.trommel expired.txt");
  command.footer(
      "Removing a key that was never added can remove another. If any key is\n"
      "surely absent, the file is left as it was and the exit code is 1.\n\n" +
      command.get_footer());
  const auto arguments = DefineChangeArguments(command);
  command.add_flag("--skip-absent")
      ->description("Remove the rest even so, at that risk");
  SetAction(command, [&command, arguments] {
    return FilterReportOf(command, arguments->path, [&] {
      return RemoveFromFilterFile(arguments->path, arguments->keys,
                                  command.count("--skip-absent") > 0);
    });
  });
}

void DefineMergeCommand(CLI::App& app) {
  CLI::App& command = AddReportingCommand(
      app, kFilterCommandsGroup, "merge",
      "Unite filter files that were built with the same options",
      "trommel merge monday.trommel tuesday.trommel -o week.trommel\n"
      "trommel merge --neighbours own.trommel peer.trommel -o routes.trommel");
  const auto paths = std::make_shared<std::vector<std::string>>();
  const auto output_path = std::make_shared<std::string>();
  command.add_option("FILES", *paths, "Two or more filter files")
      ->type_name("")
      ->required();
  DefineFilterPath(command, "-o,--output", *output_path,
                   "The file to write, which may be one of FILES");
  CLI::Option* intersect =
      command.add_flag("--intersect")
          ->description("Keep the keys that are in all of them");
  command.add_flag("--neighbours")
      ->description("Take all but the first as one hop further away")
      ->excludes(intersect);
  SetAction(command, [&command, paths, output_path] {
    if (paths->size() < 2) throw Error("merge needs two or more filter files");
    MergeMode mode = MergeMode::kUnion;
    if (command.count("--intersect") > 0) mode = MergeMode::kIntersection;
    if (command.count("--neighbours") > 0) mode = MergeMode::kNeighbours;
    return FilterReportOf(command, *output_path, [&] {
      return MergeFilterFiles(*paths, mode, *output_path);
    });
  });
}

void DefineDiffCommand(CLI::App& app) {
  CLI::App& command =
      AddReportingCommand(app, kFilterCommandsGroup, "diff",
                          "List the keys in only one of two invertible tables",
                          "trommel build --kind invertible-table --capacity "
                          "1000 here.txt -o here.trommel\n"
                          "trommel diff here.trommel there.trommel");
  command.footer(
      "Exits with 0 if the sets are the same, 1 if they differ, and 2 if the\n"
      "difference is too large to list in full.\n\n" +
      command.get_footer());
  struct Arguments {
    std::string first_path;
    std::string second_path;
    KeyFormat format = KeyFormat::kLines;
  };
  const auto arguments = std::make_shared<Arguments>();
  DefineFilterPath(command, "FIRST", arguments->first_path,
                   "Its own keys follow '< '");
  DefineFilterPath(command, "SECOND", arguments->second_path,
                   "Its own keys follow '> '");
  AddKeyFormatFlags(command, arguments->format);
  SetAction(command, [&command, arguments] {
    const auto listing =
        DiffFilterFiles(arguments->first_path, arguments->second_path);
    Print(command.count("--json") > 0
              ? ToJson(listing, arguments->format).dump(2) + "\n"
              : RenderText(listing, arguments->format));
    if (!listing.complete) {
      throw Error(
          "the listing is incomplete: more keys differ than the tables can "
          "list; build both with a larger --capacity");
    }
    return listing.entries.empty() ? ExitCode::kSuccess : ExitCode::kFinding;
  });
}

}  // namespace

void AddFilterCommands(CLI::App& app) {
  DefineBuildCommand(app);
  DefineQueryCommand(app);
  DefineAddCommand(app);
  DefineRemoveCommand(app);
  DefineMergeCommand(app);
  DefineDiffCommand(app);
}

}  // namespace trommel::tools
