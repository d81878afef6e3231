#include "bench/cli/flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "bench/common/flags.h"
#include "bench/scenes/data_set.h"
#include "tools/common/command_line.h"
#include "tools/common/output_file.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

using tools::AddCountOption;
using tools::AddTextOption;

template <typename Enum, size_t kCount>
void AddChoice(CLI::App& app, const std::string& name, Enum& choice,
               const std::array<const char*, kCount>& names,
               const std::string& help) {
  const std::vector<std::string> all(names.begin(), names.end());
  AddTextOption(app, name, "NAME", help,
                [all, &choice](const std::string& text) {
                  choice = static_cast<Enum>(
                      std::find(all.begin(), all.end(), text) - all.begin());
                })
      ->check(CLI::IsMember(all))
      ->default_str(NameOf(choice));
}

void AddDataFlags(CLI::App& app, Scene& scene) {
  CLI::Option* keys =
      AddCountOption(app, "--keys", scene.keys, 2, kMaxKeys, "Keys to generate")
          ->default_str(std::to_string(scene.keys));
  AddTextOption(app, "--keys-file", "FILE",
                "Load these keys instead, one a line; - is standard input",
                [&](const std::string& path) { scene.keys_file = path; })
      ->excludes(keys);
  tools::AddKeyFormatFlags(app, scene.key_format);
  AddCountOption(app, "--value-size", scene.value_bytes, 0, 1 << 20,
                 "Bytes in each value")
      ->default_str(std::to_string(scene.value_bytes));
  AddCountOption(app, "--seed", scene.seed, 0, UINT32_MAX,
                 "Chooses the keys, their order and the lookups")
      ->default_str(std::to_string(scene.seed));
}

void AddTreeFlags(CLI::App& app, Scene& scene) {
  constexpr uint64_t kMaxFlushes = 1'000'000;
  AddChoice(app, "--shape", scene.shape, kShapeNames,
            "How the tree grows. 'fixed' gives every policy the same six "
            "sorted runs; in the others, RocksDB picks the compactions");
  AddCountOption(app, "--flushes", scene.flushes, 1, kMaxFlushes,
                 "Flushes in the load")
      ->default_str(std::to_string(scene.flushes));
  AddCountOption(app, "--reopens", scene.reopens, 0, kMaxFlushes,
                 "Restart the database this many times during the load");
  AddCountOption(app, "--ingest-every", scene.ingest_every, 1, kMaxFlushes,
                 "Ingest a file in place of every Nth flush");
  app.add_option("--overwrites", scene.overwrites,
                 "Older keys written again for each new key")
      ->check(Between(0, 100));
  app.add_option("--deletes", scene.deletes,
                 "Older keys deleted for each new key")
      ->check(Between(0, 100));
  CLI::Option* partitioned = app.add_flag("--partitioned", scene.partitioned,
                                          "Partition filters and indexes");
  AddTextOption(
      app, "--partition-cache", "SIZE",
      "Hold partitions in a block cache of this size, not all in memory",
      [&](const std::string& text) {
        scene.cache = {Cache::Kind::kDefault,
                       tools::ParseSize(text, "--partition-cache")};
        scene.filters_in_cache = true;
      })
      ->needs(partitioned);
  app.add_option("--options", scene.options,
                 "Further column family options, as a RocksDB option string");
  AddCountOption(
      app, "--jobs", scene.jobs, 1, 1024,
      "Databases loaded at once. Without it, one for each core. Lookups "
      "are always timed alone");
}

void AddLookupFlags(CLI::App& app, Scene& scene) {
  AddChoice(app, "--workload", scene.workload, kWorkloadNames,
            "Missing rows; missing columns, under row and row-and-column "
            "filters; hits and misses; or missing rows by MultiGet");
  AddCountOption(
      app, "--lookups", scene.lookups, 1, 1'000'000'000,
      "Lookups in each measurement. Without it, enough for a precise count");
  app.add_option(
         "--hit-share", scene.hit_share,
         "With 'mixed' or --pressure: the share of lookups whose key exists")
      ->check(Between(0, 0.999))
      ->capture_default_str();
  AddCountOption(app, "--batch", scene.batch, 1, 100'000,
                 "With 'multiget': keys in each call")
      ->default_str(std::to_string(scene.batch));
  app.add_flag("--direct-io", scene.direct_io,
               "Read from the disk, not from the system's page cache. In a "
               "scene: also time the lookups so, after the load");
}

void AddBenchmarkFlags(CLI::App& app, Request& request) {
  Scene& scene = request.scene;
  app.add_flag("--headline", request.headline,
               "Compare trommel:fit with the built-in filters in memory, block "
               "reads and speed. With --scene, compare five policies at equal "
               "memory and at equal wasted reads");
  app.add_option("--scene", request.scenes,
                 "Run lookups during the load, and average over checkpoints. "
                 "Join with + any of: " +
                     SceneWords() +
                     ". Repeat it for each scene. The scene 'tree' is the "
                     "default, and 'pressure' is --pressure")
      ->type_name("WORDS")
      ->allow_extra_args(false);
  AddCountOption(app, "--lookups-per-flush", scene.lookups_per_flush, 0,
                 100'000'000, "In a scene: lookups between two flushes");
  AddCountOption(app, "--checkpoints", scene.checkpoints, 1, 1'000'000,
                 "In a scene: moments at which the tree is measured");
  app.add_flag("--pressure", request.pressure,
               "Hold filters, indexes and data in one block cache, and "
               "count all block reads for each of its sizes");
  app.add_option("--cache-per-key", scene.cache_sweep,
                 "With --pressure: the cache's sizes, in bytes per key")
      ->type_name("BYTES,...")
      ->delimiter(',')
      ->check(Between(0.01, 1e6));
}

}  // namespace

void AddFlags(CLI::App& app, Request& request) {
  Scene& scene = request.scene;
  AddPolicyFlags(app, scene.policies, scene.bits_per_key, scene.listener);
  app.get_option("--policy")
      ->description(
          app.get_option("--policy")->get_description() +
          ". For five stores, it may list one for each, with / between them");
  app.option_defaults()->group("Scenes");
  AddBenchmarkFlags(app, request);
  app.option_defaults()->group("Data");
  AddDataFlags(app, scene);
  app.option_defaults()->group("Tree");
  AddTreeFlags(app, scene);
  app.option_defaults()->group("Lookups");
  AddLookupFlags(app, scene);
  app.option_defaults()->group("Output");
  app.add_flag("--json", request.json, "Print JSON in place of the tables");
  app.add_flag("-v,--verbose", request.verbose,
               "Also list each policy's sorted runs");
  AddTextOption(app, "--svg", "FILE", "Also write a chart",
                [&](const std::string& path) { request.svg_path = path; });
  AddWorkspaceFlags(app, scene.workspace);
}

Scene SceneOf(const CLI::App& app, const Request& request,
              const std::string& name) {
  const Scene& given = request.scene;
  Scene scene = ParseScene(name, given);
  // Each scene has a load of its own, which the flags override.
  const auto has = [&](const char* flag) { return app.count(flag) != 0; };
  if (has("--keys")) scene.keys = given.keys;
  if (has("--flushes")) scene.flushes = given.flushes;
  if (has("--checkpoints")) scene.checkpoints = given.checkpoints;
  if (has("--lookups-per-flush"))
    scene.lookups_per_flush = given.lookups_per_flush;

  // A flag that the scene would ignore is an error.
  const auto refuse = [&](bool when, std::initializer_list<const char*> flags,
                          const char* reason) {
    for (const char* flag : flags) {
      if (when && has(flag))
        throw tools::Error(fmt::format("{} {}", flag, reason));
    }
  };
  const bool pressure = scene.form == Scene::Form::kPressure;
  const bool growing = scene.form == Scene::Form::kGrowing;
  refuse(request.pressure, {"--headline", "--scene"},
         "does not go with --pressure");
  refuse(pressure, {"--shape", "--workload", "--partition-cache"},
         "does not go with --pressure");
  refuse(!pressure, {"--cache-per-key"}, "needs --pressure");
  refuse(request.headline, {"--policy", "--direct-io"},
         "does not go with --headline");
  refuse(
      growing,
      {"--shape", "--reopens", "--ingest-every", "--partitioned", "--workload"},
      "does not go with --scene or --headline, where the scene's words "
      "choose the tree and the lookups");
  refuse(growing && !scene.warm_checkpoints && !scene.direct_io &&
             !request.scenes.empty(),
         {"--lookups"},
         "does not go with --scene, except with one, five or --direct-io");
  refuse(!growing, {"--lookups-per-flush", "--checkpoints"},
         "needs --scene or --headline");
  refuse(!growing && (request.headline || request.scenes.size() > 1),
         {"--scene"}, "tree or pressure must be the only benchmark");
  refuse(scene.workload != Workload::kMixed, {"--hit-share"},
         "needs --workload mixed");
  refuse(scene.workload != Workload::kMultiGet, {"--batch"},
         "needs --workload multiget");
  return scene;
}

void CheckRequest(const Request& request) {
  const Scene& scene = request.scene;
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw tools::Error(message);
  };
  require(scene.keys_file != "-" || request.scenes.size() == 1 ||
              (request.scenes.empty() && !request.headline),
          "--keys-file: standard input serves one --scene only; give a file");
  require(scene.keys_file || scene.key_format == tools::KeyFormat::kLines,
          "--hex and -0 need --keys-file");
  require(!scene.keys_file || scene.workload != Workload::kColumns,
          "--workload columns makes its own keys; leave out --keys-file");
  if (!request.svg_path) return;
  require(!tools::IsStandardOutput(*request.svg_path),
          "--svg: standard output takes the results; give a file");
  require(!scene.keys_file ||
              !tools::IsSameFile(*request.svg_path, *scene.keys_file),
          "--svg would replace the --keys-file; give another file");
  tools::CheckWritable(*request.svg_path);
}

}  // namespace trommel::bench
