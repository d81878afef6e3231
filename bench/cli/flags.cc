#include "bench/cli/flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <initializer_list>

#include "bench/common/flags.h"
#include "bench/reads/data_set.h"
#include "tools/common/command_line.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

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
  app.add_option(
         "--hit-share", settings.hit_share,
         "With 'mixed' or --pressure: the share of lookups whose key exists")
      ->check(Between(0, 0.999))
      ->capture_default_str();
  AddCount(app, "--batch", settings.batch, 1, 100'000,
           "With 'multiget': keys in each call")
      ->default_str(std::to_string(settings.batch));
  app.add_flag("--direct-io", settings.direct_io,
               "Read from the disk, not from the system's page cache");
}

void AddBenchmarkFlags(CLI::App& app, Request& request) {
  Settings& settings = request.settings;
  app.add_flag("--headline", request.headline,
               "Compare Trommel with the best built-in filters, at equal "
               "memory and at equal wasted reads");
  app.add_option("--scene", request.scenes,
                 "Run lookups during the load, and average over checkpoints. "
                 "Join with + any of: " +
                     SceneWords() + ". Repeat it for each scene")
      ->type_name("WORDS")
      ->allow_extra_args(false);
  AddCount(app, "--lookups-per-flush", settings.lookups_per_flush, 0,
           100'000'000, "In a scene: lookups between two flushes")
      ->default_str(std::to_string(settings.lookups_per_flush));
  AddCount(app, "--checkpoints", settings.checkpoints, 1, 1'000'000,
           "In a scene: moments at which the tree is measured")
      ->default_str(std::to_string(settings.checkpoints));
  CLI::Option* pressure =
      app.add_flag("--pressure", request.pressure,
                   "Hold filters, indexes and data in one block cache, and "
                   "count all block reads for each of its sizes");
  app.add_option("--cache-per-key", settings.cache_bytes_per_key,
                 "With --pressure: the cache's sizes, in bytes per key")
      ->type_name("BYTES,...")
      ->delimiter(',')
      ->check(Between(0.01, 1e6))
      ->needs(pressure);
}

// A flag that a benchmark would ignore is an error.
void CheckBenchmarkFlags(const CLI::App& app, const Request& request) {
  const auto refuse = [&](std::initializer_list<const char*> flags,
                          const char* reason) {
    for (const char* flag : flags) {
      if (app.count(flag) == 0) continue;
      throw tools::Error(fmt::format("{} {}", flag, reason));
    }
  };
  if (request.pressure) {
    refuse(
        {"--headline", "--scene", "--shape", "--workload", "--partition-cache"},
        "does not go with --pressure");
  }
  if (request.headline) refuse({"--policy"}, "does not go with --headline");
  if (request.headline || !request.scenes.empty()) {
    refuse({"--shape", "--reopens", "--ingest-every", "--partitioned",
            "--workload", "--lookups", "--direct-io"},
           "does not go with --scene or --headline, where the scene's words "
           "choose the tree and the lookups");
  } else {
    refuse({"--lookups-per-flush", "--checkpoints"},
           "needs --scene or --headline");
  }
}

}  // namespace

void AddFlags(CLI::App& app, Request& request) {
  Settings& settings = request.settings;
  AddPolicyFlags(app, settings.policies, settings.bits_per_key,
                 settings.listener);
  app.option_defaults()->group("Other benchmarks");
  AddBenchmarkFlags(app, request);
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
}

void CheckRequest(const CLI::App& app, const Request& request) {
  const Settings& settings = request.settings;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw tools::Error(message);
  };
  CheckBenchmarkFlags(app, request);
  require(app.count("--hit-share") == 0 || request.pressure ||
              settings.workload == Workload::kMixed,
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

}  // namespace trommel::bench
