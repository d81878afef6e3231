#include "bench/db_bench/comparison.h"

#include <fmt/core.h>
#include <rocksdb/version.h>

#include <algorithm>

#include "bench/db_bench/options_file.h"
#include "bench/db_bench/outputs.h"
#include "bench/db_bench/passed_flags.h"
#include "bench/db_bench/process.h"
#include "tools/common/byte_source.h"
#include "tools/common/console.h"
#include "tools/common/output_file.h"
#include "tools/common/progress.h"

namespace trommel::bench {
namespace {

// Preloading the plugin would bring a second RocksDB into such a db_bench.
void CheckSameRocksDb(const std::string& db_bench, const WorkDir& work_dir) {
  const std::string theirs =
      ParseVersion(RunChild({db_bench, "--version"}, work_dir));
  const std::string ours =
      rocksdb::GetRocksVersionAsString(/*with_patch=*/false);
  if (!theirs.empty() && theirs != ours) {
    throw tools::Error(
        fmt::format("{} is of RocksDB {}, and the plugin was built for {}; "
                    "give a matching --db-bench or --plugin, or --no-preload",
                    db_bench, theirs, ours));
  }
}

std::string ChoosePlugin(const ComparisonSettings& settings,
                         const WorkDir& work_dir) {
  if (settings.plugin.empty()) {
    CheckSameRocksDb(settings.db_bench, work_dir);
    return FindPlugin();
  }
  // The loader would only warn, and go on without it.
  tools::OpenFile(settings.plugin);
  return settings.plugin;
}

class DbBench {
 public:
  DbBench(const ComparisonSettings& settings, std::vector<std::string> flags,
          const WorkDir& work_dir)
      : command_(std::move(flags)), work_dir_(work_dir) {
    command_.insert(command_.begin(), settings.db_bench);
    if (settings.preload) PreloadIntoChildren(ChoosePlugin(settings, work_dir));
  }

  // Of two values for one flag, db_bench takes the later.
  std::string Run(const std::string& database,
                  const std::optional<std::string>& options,
                  const std::vector<std::string>& overrides = {}) const {
    std::vector<std::string> command = command_;
    // A last flag that lacks its value takes this one, and not the directory.
    command.emplace_back("--use_existing_db=false");
    command.push_back("--db=" + work_dir_.PathOf(database));
    if (options) {
      const std::string path = work_dir_.PathOf(database + ".ini");
      tools::WriteFile(path, *options);
      command.push_back("--options_file=" + path);
    }
    command.insert(command.end(), overrides.begin(), overrides.end());
    return RunChild(command, work_dir_);
  }

  // With --options_file, db_bench ignores its flags for database options. So
  // it first opens a database by those flags, to write them as such a file.
  std::string OptionsFromFlags(const PassedFlags& passed) const {
    std::optional<std::string> given;
    if (passed.options_file) {
      given = WithoutDirectories(ReadText(*passed.options_file));
      tools::Warn(
          "with --options_file, db_bench ignores its flags for database "
          "options");
    }
    Run("template", given, {"--benchmarks="});
    return ReadLatestOptions(work_dir_.PathOf("template"));
  }

 private:
  std::vector<std::string> command_;
  const WorkDir& work_dir_;
};

// Judges by the tables that were written, and the OPTIONS that RocksDB wrote.
std::optional<std::string> WhyNotInEffect(const Policy& policy,
                                          const WrittenTables& tables,
                                          const std::string& options) {
  if (tables.entries == 0) {
    return "no table file was written; add a fill and 'flush' to --benchmarks";
  }
  const std::string expected =
      policy.has_filter() ? policy.Create()->Name() : "";
  for (const std::string& name : tables.policy_names) {
    if (name == expected) continue;
    if (!name.empty()) return "tables were written with " + name;
    return "db_bench dropped it; it must be of RocksDB 7.3 or later, and "
           "either have Trommel compiled in or link, dynamically, the RocksDB "
           "that the plugin was built for";
  }
  if (policy.has_filter() && tables.filter_bytes == 0) {
    return "no table has a filter; check its size, --whole_key_filtering and "
           "--optimize_filters_for_hits";
  }
  // Beside db_bench's own listener, ours may leave itself out of the OPTIONS.
  if (policy.has_listener() && !HasListener(options) && !tables.has_summary) {
    return "db_bench dropped its listener; give a newer --plugin, or "
           "--no-listener";
  }
  return std::nullopt;
}

void Record(const std::string& output, std::vector<std::string>& benchmarks,
            PolicyRuns& runs) {
  const std::vector<Throughput> results = ParseThroughputs(output);
  std::vector<std::string> names;
  runs.ops_per_second.resize(results.size());
  runs.found_shares.clear();
  for (const Throughput& result : results) {
    runs.found_shares.push_back(result.found_share);
    runs.ops_per_second[names.size()].push_back(result.ops_per_second);
    names.push_back(result.benchmark);
  }
  if (benchmarks.empty()) benchmarks = names;
  if (names.empty() || names != benchmarks) {
    throw tools::Error("db_bench did not report every benchmark for " +
                       runs.policy.name + "; see its output with --keep");
  }
}

// Checks the database that a run has just written, and notes its filters' size.
// `options` are those that it should have. Returns the failure, if any.
std::optional<std::string> Inspect(const std::string& path,
                                   const std::string& options, bool warn,
                                   PolicyRuns& runs) {
  const std::string actual = ReadLatestOptions(path);
  for (const std::string& lost : LostOptions(options, actual)) {
    if (warn) tools::Warn("lost through the OPTIONS file: " + lost);
  }
  const WrittenTables tables = ParseWrittenTables(ReadText(path + "/LOG"));
  if (const auto reason = WhyNotInEffect(runs.policy, tables, actual)) {
    return runs.policy.name + " was not in effect: " + *reason;
  }
  runs.bits_per_key.push_back(8.0 * tables.filter_bytes / tables.entries);
  return std::nullopt;
}

}  // namespace

Timings Compare(const ComparisonSettings& settings) {
  const PassedFlags passed = ScreenFlags(settings.flags);
  Timings comparison;
  // Compactions left over from the fill run during readrandom, not readmissing.
  comparison.flags = {
      settings.load ? "--benchmarks=readrandom,readmissing"
                    : "--benchmarks=fillrandom,flush,readrandom,readmissing",
      "--seed=1"};
  comparison.flags.insert(comparison.flags.end(), passed.arguments.begin(),
                          passed.arguments.end());
  std::vector<std::string> names = settings.policies;
  if (names.empty()) {
    names = {kBuiltinBloom, kBuiltinRibbon,
             SizedPolicy("trommel", settings.bits_per_key), kNoFilter};
  }

  const WorkDir work_dir(settings.workspace);
  for (const Policy& policy : ResolvePolicies(names, {settings.bits_per_key},
                                              settings.listener, work_dir)) {
    comparison.policies.push_back({policy});
  }
  const DbBench db_bench(settings, comparison.flags, work_dir);
  const std::string options = db_bench.OptionsFromFlags(passed);

  const auto run = [&](const std::string& name, const Policy& policy,
                       const std::vector<std::string>& overrides) {
    std::string output =
        db_bench.Run(name,
                     WithListener(WithFilterPolicy(options, policy.text),
                                  policy.has_listener()),
                     overrides);
    tools::WriteFile(work_dir.PathOf(name + ".txt"), output);
    return output;
  };

  const size_t count = names.size();
  tools::ProgressBar progress("Running db_bench", settings.runs * count);
  for (size_t index = 0; settings.load && index < count; ++index) {
    PolicyRuns& runs = comparison.policies[index];
    const std::string name = fmt::format("db{}", index + 1);
    run(name, runs.policy, {"--benchmarks=" + *settings.load});
    comparison.failure =
        Inspect(work_dir.PathOf(name), options, index == 0, runs);
    if (comparison.failure) return comparison;
  }
  for (size_t turn = 0; turn < settings.runs * count; ++turn) {
    // Each round starts one policy later, so none always follows the same one.
    const size_t round = turn / count;
    const size_t index = (turn + round) % count;
    PolicyRuns& runs = comparison.policies[index];
    std::string name = fmt::format("db{}", index + 1);
    std::string output;
    if (settings.load) {
      output = run(name, runs.policy, {"--use_existing_db=true"});
    } else {
      name += fmt::format("-run{}", round + 1);
      output = run(name, runs.policy, {});
      comparison.failure =
          Inspect(work_dir.PathOf(name), options, turn == 0, runs);
      if (comparison.failure) break;
      work_dir.Discard(name);
    }
    Record(output, comparison.benchmarks, runs);
    progress.Advance(1);
  }
  return comparison;
}

double Median(std::vector<double> samples) {
  std::sort(samples.begin(), samples.end());
  return (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]) / 2;
}

}  // namespace trommel::bench
