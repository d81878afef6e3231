// The command line of trommel-bench.

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "bench/common/flags.h"
#include "bench/reads/benchmark.h"
#include "bench/reads/render.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

struct Request {
  Settings settings;
  std::vector<std::string> scenes;
  bool json = false;
  bool verbose = false;
  std::optional<std::string> svg_path;
};

CLI::Option* AddText(CLI::App& app, const std::string& name,
                     const std::string& type, const std::string& help,
                     const std::function<void(const std::string&)>& set) {
  return app.add_option_function<std::string>(name, set, help)->type_name(type);
}

template <typename Count>
CLI::Option* AddCount(CLI::App& app, const std::string& name, Count& count,
                      uint64_t low, uint64_t high, const std::string& help) {
  return AddText(app, name, "N", help, [=, &count](const std::string& text) {
    const uint64_t value = tools::ParseCount(text, name);
    if (value < low || value > high) {
      throw tools::Error(fmt::format("{}: {} is not between {} and {}", name,
                                     text, low, tools::FormatCount(high)));
    }
    count = value;
  });
}

template <typename Enum, size_t kCount>
void AddChoice(CLI::App& app, const std::string& name, Enum& choice,
               const std::array<const char*, kCount>& names,
               const std::string& help) {
  const std::vector<std::string> all(names.begin(), names.end());
  AddText(app, name, "NAME", help,
          [all, &choice](const std::string& text) {
            choice = static_cast<Enum>(std::find(all.begin(), all.end(), text) -
                                       all.begin());
          })
      ->check(CLI::IsMember(all))
      ->default_str(NameOf(choice));
}

void AddDataFlags(CLI::App& app, Settings& settings) {
  CLI::Option* keys =
      AddCount(app, "--keys", settings.keys, 2, kMaxKeys, "Keys to generate")
          ->default_str(std::to_string(settings.keys));
  AddText(app, "--keys-file", "FILE",
          "Load these keys instead, one a line; - is standard input",
          [&](const std::string& path) { settings.keys_file = path; })
      ->excludes(keys);
  tools::AddKeyFormatFlags(app, settings.key_format);
  AddCount(app, "--value-size", settings.value_bytes, 0, 1 << 20,
           "Bytes in each value")
      ->default_str(std::to_string(settings.value_bytes));
  AddCount(app, "--seed", settings.seed, 0, UINT32_MAX,
           "Chooses the keys, their order and the lookups")
      ->default_str(std::to_string(settings.seed));
}

void AddTreeFlags(CLI::App& app, Settings& settings) {
  constexpr uint64_t kMaxFlushes = 1'000'000;
  AddChoice(app, "--shape", settings.shape, kShapeNames,
            "How the tree grows. 'fixed' gives every policy the same six "
            "sorted runs; in the others, RocksDB picks the compactions");
  AddCount(app, "--flushes", settings.flushes, 1, kMaxFlushes,
           "Flushes in the load")
      ->default_str(std::to_string(settings.flushes));
  AddCount(app, "--reopens", settings.reopens, 0, kMaxFlushes,
           "Restart the database this many times during the load");
  AddCount(app, "--ingest-every", settings.ingest_every, 1, kMaxFlushes,
           "Ingest a file in place of every Nth flush");
  app.add_option("--overwrites", settings.overwrites,
                 "Older keys written again for each new key")
      ->check(Between(0, 100));
  app.add_option("--deletes", settings.deletes,
                 "Older keys deleted for each new key")
      ->check(Between(0, 100));
  CLI::Option* partitioned = app.add_flag("--partitioned", settings.partitioned,
                                          "Partition filters and indexes");
  AddText(app, "--partition-cache", "SIZE",
          "Hold partitions in a block cache of this size, not all in memory",
          [&](const std::string& text) {
            settings.partition_cache_bytes =
                tools::ParseSize(text, "--partition-cache");
          })
      ->needs(partitioned);
  app.add_option("--options", settings.options,
                 "Further column family options, as a RocksDB option string");
  AddCount(app, "--jobs", settings.jobs, 1, 1024,
           "Databases loaded at once. Without it, one for each core. Lookups "
           "are always timed alone");
}

void AddLookupFlags(CLI::App& app, Settings& settings) {
  AddChoice(app, "--workload", settings.workload, kWorkloadNames,
            "Missing rows; missing columns, under row and row-and-column "
            "filters; hits and misses; or missing rows by MultiGet");
  AddCount(app, "--lookups", settings.lookups, 1, 1'000'000'000,
           "Lookups for each policy. Without it, a million, or until 10,000 "
           "reads are wasted");
  app.add_option("--hit-share", settings.hit_share,
                 "With 'mixed': the share of lookups whose key exists")
      ->check(Between(0, 0.999))
      ->capture_default_str();
  AddCount(app, "--batch", settings.batch, 1, 100'000,
           "With 'multiget': keys in each call")
      ->default_str(std::to_string(settings.batch));
  app.add_flag("--direct-io", settings.direct_io,
               "Read from the disk, not from the system's page cache");
}

void AddSceneFlags(CLI::App& app, Request& request) {
  Settings& settings = request.settings;
  app.add_option("--scene", request.scenes,
                 "Run lookups during the load, and average over checkpoints. "
                 "Join with + any of: " +
                     SceneWords() + ". Repeat it for each scene")
      ->type_name("WORDS")
      ->allow_extra_args(false);
  AddCount(app, "--lookups-per-flush", settings.lookups_per_flush, 0,
           100'000'000, "Lookups between two flushes")
      ->default_str(std::to_string(settings.lookups_per_flush));
  AddCount(app, "--checkpoints", settings.checkpoints, 1, 1'000'000,
           "Moments, late in the load, at which the tree is measured")
      ->default_str(std::to_string(settings.checkpoints));
}

tools::ExitCode RunScenes(const CLI::App& app, const Request& request) {
  std::vector<Settings> all;
  for (const std::string& words : request.scenes) {
    Settings settings = SceneSettings(words, request.settings);
    if (app.count("--keys") != 0) settings.keys = request.settings.keys;
    if (app.count("--flushes") != 0) {
      settings.flushes = request.settings.flushes;
    }
    all.push_back(settings);
  }
  std::vector<SceneReport> reports;
  for (const Settings& settings : all) reports.push_back(RunScene(settings));
  tools::Print(request.json ? RenderJson(reports)
                            : RenderText(reports, request.verbose));
  for (const SceneReport& report : reports) {
    for (const SceneOutcome& outcome : report.outcomes) {
      if (outcome.lost_keys != 0) return tools::ExitCode::kFinding;
    }
  }
  return tools::ExitCode::kSuccess;
}

void CheckRequest(const CLI::App& app, const Request& request) {
  const Settings& settings = request.settings;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw tools::Error(message);
  };
  require(
      app.count("--hit-share") == 0 || settings.workload == Workload::kMixed,
      "--hit-share needs --workload mixed");
  require(app.count("--batch") == 0 || settings.workload == Workload::kMultiGet,
          "--batch needs --workload multiget");
  require(settings.keys_file || settings.key_format == tools::KeyFormat::kLines,
          "--hex and -0 need --keys-file");
  require(!settings.keys_file || settings.workload != Workload::kColumns,
          "--workload columns makes its own keys; leave out --keys-file");
  if (!request.svg_path) return;
  require(!tools::IsStandardOutput(*request.svg_path),
          "--svg: standard output takes the results; give a file");
  require(!settings.keys_file ||
              !tools::IsSameFile(*request.svg_path, *settings.keys_file),
          "--svg would replace the --keys-file; give another file");
  tools::CheckWritable(*request.svg_path);
}

void WarnOfUnequalMemory(const Report& report) {
  const double wanted = report.settings.bits_per_key;
  for (const Outcome& outcome : report.outcomes) {
    const Contender& contender = outcome.contender;
    const double stored = outcome.tree.Total().bits_per_key();
    if (contender.policy.has_filter() && !contender.row_filter &&
        std::abs(stored / wanted - 1) > 0.05) {
      tools::Warn(fmt::format(
          "{} stores {:.2f} bits a key, but the limit is for --bits-per-key "
          "{:g}",
          outcome.label, stored, wanted));
    }
  }
}

tools::ExitCode ReportMistakes(const Report& report) {
  tools::ExitCode code = tools::ExitCode::kSuccess;
  for (const Outcome& outcome : report.outcomes) {
    const Mistakes& mistakes = outcome.mistakes;
    if (mistakes.lost_keys == 0 && mistakes.wrong_answers == 0) continue;
    tools::ReportError(
        fmt::format("{} lost {} keys, and gave {} other wrong answers",
                    outcome.label, mistakes.lost_keys, mistakes.wrong_answers));
    code = tools::ExitCode::kFinding;
  }
  return code;
}

tools::ExitCode Run(const Request& request) {
  const Report report = RunBenchmark(request.settings);
  tools::Print(request.json ? RenderJson(report)
                            : RenderText(report, request.verbose));
  tools::FlushOutput();
  if (request.svg_path) {
    tools::WriteFile(*request.svg_path, RenderChart(report));
  }
  WarnOfUnequalMemory(report);
  return ReportMistakes(report);
}

void Define(CLI::App& app, Request& request) {
  Settings& settings = request.settings;
  AddPolicyFlags(app, settings.policies, settings.bits_per_key);
  app.add_flag_callback(
      "--no-listener", [&] { settings.listener = false; },
      "Give Trommel its policy string alone, without its listener");
  app.option_defaults()->group("Scenes");
  AddSceneFlags(app, request);
  app.option_defaults()->group("Data");
  AddDataFlags(app, settings);
  app.option_defaults()->group("Tree");
  AddTreeFlags(app, settings);
  app.option_defaults()->group("Lookups");
  AddLookupFlags(app, settings);
  app.option_defaults()->group("Output");
  app.add_flag("--json", request.json, "Print JSON in place of the tables");
  app.add_flag("-v,--verbose", request.verbose,
               "Also list each policy's sorted runs");
  AddText(app, "--svg", "FILE", "Also write a chart",
          [&](const std::string& path) { request.svg_path = path; });
  AddWorkspaceFlags(app, settings.workspace);

  tools::SetExamples(
      app,
      "trommel-bench --svg reads.svg\n"
      "trommel-bench --policy builtin-ribbon --policy trommel:10 --shape "
      "universal\n"
      "trommel-bench --keys-file keys.txt --workload multiget --json");
  tools::SetAction(app, [&] {
    CheckRequest(app, request);
    return request.scenes.empty() ? Run(request) : RunScenes(app, request);
  });
}

}  // namespace
}  // namespace trommel::bench

int main(int argc, char** argv) {
  trommel::bench::Request request;
  return trommel::tools::RunCommandLine(
      "trommel-bench",
      "Counts the disk reads that each filter policy avoids, in a real RocksDB",
      argc, argv, [&](CLI::App& app) { trommel::bench::Define(app, request); });
}
