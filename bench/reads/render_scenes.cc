#include <fmt/core.h>
#include <rocksdb/version.h>

#include <nlohmann/json.hpp>

#include "bench/reads/render.h"
#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

using nlohmann::ordered_json;

ordered_json LoadJson(const FileLoad& load) {
  return {{"level", load.level},
          {"entries", load.entries},
          {"bits_per_key", load.bits_per_key()},
          {"misses_per_1000", 1000 * load.misses},
          {"reads_per_1000", 1000 * load.wasted_reads}};
}

ordered_json CheckpointJson(const Checkpoint& checkpoint, double bits_per_key) {
  ordered_json runs = ordered_json::array();
  for (const std::vector<FileLoad>& files : checkpoint.runs) {
    ordered_json run = LoadJson(Sum(files));
    for (const FileLoad& file : files) {
      run["files"].push_back(LoadJson(file));
      run["files"].back()["number"] = file.number;
    }
    runs.push_back(run);
  }
  const FileLoad total = checkpoint.Total();
  return {{"flushes", checkpoint.flushes},
          {"bits_per_key", total.bits_per_key()},
          {"reads_per_1000", 1000 * total.wasted_reads},
          {"limit_per_1000", 1000 * checkpoint.Limit(bits_per_key)},
          {"runs", runs}};
}

ordered_json SceneOutcomeJson(const SceneOutcome& outcome,
                              double bits_per_key) {
  ordered_json checkpoints = ordered_json::array();
  for (const Checkpoint& checkpoint : outcome.checkpoints) {
    checkpoints.push_back(CheckpointJson(checkpoint, bits_per_key));
  }
  return {{"policy", tools::EscapeForJson(outcome.policy.name)},
          {"policy_string", tools::EscapeForJson(outcome.policy.text)},
          {"bits_per_key", outcome.bits_per_key},
          {"highest_bits_per_key", outcome.highest_bits_per_key},
          {"reads_per_1000", 1000 * outcome.wasted_reads},
          {"relative_error", outcome.error},
          {"limit_per_1000", 1000 * outcome.limit},
          {"ratio_to_limit", outcome.ratio_to_limit()},
          {"counted_lookups", outcome.counted.lookups},
          {"counted_wasted_reads", outcome.counted.wasted_reads},
          {"lost_keys", outcome.lost_keys},
          {"checkpoints", checkpoints}};
}

// The sorted runs at the last checkpoint.
void AddRunRows(const SceneOutcome& outcome, tools::Table& table) {
  for (const std::vector<FileLoad>& files : outcome.checkpoints.back().runs) {
    const FileLoad run = Sum(files);
    table.rows.push_back(
        {"",
         fmt::format("  L{}, {} entries, {} misses/1000", run.level,
                     tools::FormatCount(run.entries),
                     tools::FormatNumber(1000 * run.misses)),
         fmt::format("{:.2f}", run.bits_per_key()), "",
         tools::FormatNumber(1000 * run.wasted_reads)});
  }
}

}  // namespace

std::string RenderJson(const std::vector<SceneReport>& reports) {
  ordered_json scenes = ordered_json::array();
  for (const SceneReport& report : reports) {
    ordered_json results = ordered_json::array();
    for (const SceneOutcome& outcome : report.outcomes) {
      results.push_back(
          SceneOutcomeJson(outcome, report.settings.bits_per_key));
    }
    scenes.push_back(
        {{"scene", report.settings.scene->name}, {"results", results}});
  }
  const Settings& settings = reports.front().settings;
  const ordered_json json = {
      {"rocksdb_version", rocksdb::GetRocksVersionAsString()},
      {"keys", settings.keys},
      {"flushes", settings.flushes},
      {"seed", settings.seed},
      {"bits_per_key", settings.bits_per_key},
      {"listener", settings.listener},
      {"scenes", scenes}};
  return json.dump(2) + "\n";
}

std::string RenderText(const std::vector<SceneReport>& reports, bool verbose) {
  tools::Table table = {{{"Scene", tools::Align::kLeft},
                         {"Policy", tools::Align::kLeft},
                         {"Bits/key"},
                         {"Highest"},
                         {"Reads/1000"},
                         {"Error"},
                         {"Limit"},
                         {"x limit"},
                         {"Lost keys"}}};
  for (const SceneReport& report : reports) {
    for (const SceneOutcome& outcome : report.outcomes) {
      table.rows.push_back({report.settings.scene->name, outcome.policy.name,
                            fmt::format("{:.2f}", outcome.bits_per_key),
                            fmt::format("{:.2f}", outcome.highest_bits_per_key),
                            tools::FormatNumber(1000 * outcome.wasted_reads),
                            fmt::format("{:.1f}%", 100 * outcome.error),
                            tools::FormatNumber(1000 * outcome.limit),
                            tools::FormatNumber(outcome.ratio_to_limit()),
                            tools::FormatCount(outcome.lost_keys)});
      if (verbose) AddRunRows(outcome, table);
    }
  }
  const Settings& settings = reports.front().settings;
  return fmt::format("RocksDB {}, {} keys in {} flushes\n\n{}",
                     rocksdb::GetRocksVersionAsString(),
                     tools::FormatCount(settings.keys), settings.flushes,
                     table.Render());
}

}  // namespace trommel::bench
