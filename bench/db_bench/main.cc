// The command line of trommel-db-bench.

#include <CLI/CLI.hpp>

#include "bench/common/flags.h"
#include "bench/db_bench/comparison.h"
#include "bench/db_bench/render.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"

namespace trommel::bench {
namespace {

void Define(CLI::App& app, ComparisonSettings& settings, bool& json) {
  AddPolicyFlags(app, settings.policies, settings.bits_per_key,
                 settings.listener);
  app.add_option("--runs", settings.runs,
                 "Run each policy this many times, in turn, and give medians")
      ->check(CLI::Range(1, 1000))
      ->capture_default_str();
  app.add_option("--load", settings.load,
                 "Fill each policy's database once, with these benchmarks, "
                 "and reopen it for each run")
      ->type_name("BENCHMARKS");
  app.add_option("--db-bench", settings.db_bench, "The db_bench to run")
      ->type_name("PATH")
      ->capture_default_str();
  CLI::Option* plugin =
      app.add_option("--plugin", settings.plugin,
                     "Preload this build of the plugin, for a db_bench of "
                     "another RocksDB")
          ->type_name("PATH");
  app.add_flag_callback(
         "--no-preload", [&] { settings.preload = false; },
         "For a db_bench that has Trommel compiled in")
      ->excludes(plugin);
  app.add_flag("--json", json, "Print JSON in place of the table");
  AddWorkspaceFlags(app, settings.workspace);
  app.allow_extras();

  tools::SetExamples(
      app,
      "trommel-db-bench --runs 5 --num=500000 --write_buffer_size=1048576\n"
      "trommel-db-bench --policy builtin-bloom --policy trommel.ribbon:7 "
      "--benchmarks=fillseq,flush,readmissing");
  tools::SetAction(app, [&] {
    settings.flags = app.remaining();
    const Timings comparison = Compare(settings);
    if (comparison.failure) {
      tools::ReportError(*comparison.failure);
      return tools::ExitCode::kFinding;
    }
    tools::Print(json ? RenderJson(comparison) : RenderText(comparison));
    return tools::ExitCode::kSuccess;
  });
}

}  // namespace
}  // namespace trommel::bench

int main(int argc, char** argv) {
  trommel::bench::ComparisonSettings settings;
  bool json = false;
  return trommel::tools::RunCommandLine(
      "trommel-db-bench",
      "Runs the stock db_bench for each filter policy, and prints the results "
      "side by side.\nFlags that are not listed here go to db_bench.",
      argc, argv,
      [&](CLI::App& app) { trommel::bench::Define(app, settings, json); });
}
