#include <rocksdb/version.h>

#include <algorithm>
#include <cmath>

#include "bench/cli/render.h"
#include "tools/common/escape.h"
#include "tools/common/statistics.h"

namespace trommel::bench {
namespace {

Json PolicyJson(const Policy& policy) {
  return {{"policy", tools::EscapeForJson(policy.name)},
          {"policy_string", tools::EscapeForJson(policy.text)}};
}

Json FiguresJson(const Figures& figures) {
  return {{"bits_per_key", figures.bits_per_key},
          {"highest_bits_per_key", figures.highest_bits_per_key},
          {"filter_bytes", std::llround(figures.filter_bytes)},
          {"highest_filter_bytes", figures.highest_filter_bytes},
          {"reads_per_1000", 1000 * figures.wasted_reads},
          {"block_reads_per_1000", 1000 * figures.block_reads}};
}

Json TallyJson(const Tally& tally) {
  return {{"lookups", tally.lookups},
          {"data_reads", tally.data_reads},
          {"metadata_reads", tally.metadata_reads}};
}

Json LookupsJson(const Measurement& lookups) {
  return {{"lookups_per_second", lookups.lookups_per_second},
          {"p50_micros", lookups.p50_micros},
          {"p99_micros", lookups.p99_micros},
          {"missing", TallyJson(lookups.missing)},
          {"present", TallyJson(lookups.present)}};
}

Json LoadJson(const Scene& scene, const FileLoad& load) {
  Json json = {{"level", load.level},
               {"entries", load.entries},
               {"filter_bytes", load.filter_bytes},
               {"bits_per_key", load.bits_per_key()}};
  if (scene.form != Scene::Form::kGrowing) return json;
  json["misses_per_1000"] = 1000 * load.misses;
  json["reads_per_1000"] = 1000 * load.wasted_reads;
  return json;
}

void AddGrowth(const Scene& scene, const Outcome& outcome, Json& json) {
  json.update({{"relative_error", outcome.error},
               {"counted_lookups", outcome.counted.lookups},
               {"counted_wasted_reads", outcome.counted.wasted_reads}});
  for (size_t i = 0; i < scene.stores.size(); ++i) {
    json["stores"].push_back({{"store", scene.stores[i].name}});
    json["stores"].back().update(FiguresJson(outcome.stores[i]));
  }
  for (const Checkpoint& checkpoint : outcome.checkpoints) {
    // Here a run lists its files, in place of their number.
    Json runs = RunsJson(scene, checkpoint);
    for (size_t i = 0; i < runs.size(); ++i) {
      Json& files = runs[i]["files"] = Json::array();
      for (const FileLoad& file : checkpoint.runs[i]) {
        files.push_back(LoadJson(scene, file));
        files.back()["number"] = file.id.second;
      }
    }
    const FileLoad total = checkpoint.Total();
    json["checkpoints"].push_back(
        {{"flushes", checkpoint.flushes},
         {"bits_per_key", total.bits_per_key()},
         {"filter_bytes", total.filter_bytes},
         {"reads_per_1000", 1000 * total.wasted_reads},
         {"limit_per_1000", 1000 * checkpoint.Limit(scene.bits_per_key)},
         {"runs", runs}});
  }
}

void AddTree(const Outcome& outcome, Json& json) {
  // Each read that would be made without filters is one trial of a filter.
  const Tally& missing = outcome.visits[0].lookups.missing;
  const double unfiltered = outcome.unfiltered_reads;
  const uint64_t trials = std::max<uint64_t>(
      {missing.data_reads, missing.lookups,
       static_cast<uint64_t>(std::llround(unfiltered * missing.lookups))});
  const tools::Interval rate =
      tools::BinomialInterval(missing.data_reads, trials);
  const double scale = 1000 * missing.PerLookup(trials);
  json.update(
      {{"row_filter", outcome.contender.row_filter},
       {"entries", outcome.checkpoints.back().Total().entries},
       {"reads_per_1000_interval", {scale * rate.low, scale * rate.high}},
       {"unfiltered_reads_per_1000", 1000 * unfiltered},
       {"share_avoided", outcome.wasted_reads < unfiltered
                             ? 1 - outcome.wasted_reads / unfiltered
                             : 0}});
}

Json OutcomeJson(const Scene& scene, const Outcome& outcome) {
  Json json = PolicyJson(outcome.policy());
  json.update({{"bits_per_key", outcome.bits_per_key},
               {"load_seconds", outcome.load_seconds},
               {"lost_keys", outcome.wrong.lost_keys},
               {"wrong_answers", outcome.wrong.wrong_answers}});
  if (scene.form == Scene::Form::kPressure) {
    for (const Visit& visit : outcome.visits) {
      json["points"].push_back(
          {{"cache_bytes_per_key", visit.cache_bytes_per_key},
           {"hit_share", visit.hit_share},
           {"block_reads_per_1000", 1000 * visit.lookups.BlockReads()}});
      json["points"].back().update(LookupsJson(visit.lookups));
    }
  } else {
    json.update(FiguresJson(outcome));
    json["limit_per_1000"] = 1000 * outcome.limit;
    json["ratio_to_limit"] = outcome.ratio_to_limit();
    for (const Visit& visit : outcome.visits)
      json.update(LookupsJson(visit.lookups));
  }
  if (scene.form == Scene::Form::kTree) AddTree(outcome, json);
  if (scene.form == Scene::Form::kGrowing) {
    AddGrowth(scene, outcome, json);
  } else {
    json["runs"] = RunsJson(scene, outcome.checkpoints.back());
  }
  return json;
}

bool HaveSameRuns(const Checkpoint& one, const Checkpoint& other) {
  return std::equal(one.runs.begin(), one.runs.end(), other.runs.begin(),
                    other.runs.end(), [](const auto& a, const auto& b) {
                      return a[0].level == b[0].level &&
                             Sum(a).entries == Sum(b).entries;
                    });
}

}  // namespace

Json SettingsJson(const Scene& scene) {
  return {{"rocksdb_version", rocksdb::GetRocksVersionAsString()},
          {"keys", scene.keys},
          {"flushes", scene.flushes},
          {"seed", scene.seed},
          {"bits_per_key", scene.bits_per_key},
          {"listener", scene.listener}};
}

Json ReportJson(const SceneReport& report) {
  const Scene& scene = report.scene;
  Json json = {
      {"scene", scene.name}, {"keys", scene.keys}, {"flushes", scene.flushes}};
  if (scene.form == Scene::Form::kTree) {
    bool same_runs = true;
    for (const Outcome& outcome : report.outcomes) {
      same_runs &= HaveSameRuns(outcome.checkpoints[0],
                                report.outcomes[0].checkpoints[0]);
    }
    json.update({{"shape", NameOf(scene.shape)},
                 {"workload", NameOf(scene.workload)},
                 {"direct_io", scene.direct_io},
                 {"same_runs", same_runs}});
  }
  for (const Outcome& outcome : report.outcomes) {
    json["results"].push_back(OutcomeJson(scene, outcome));
  }
  return json;
}

Json ComparisonJson(const Comparison& comparison) {
  const auto reads = [&](size_t entry) {
    return comparison.equal_memory.outcomes[entry].wasted_reads;
  };
  Json json = ReportJson(comparison.equal_memory);
  json["gain_from_filter"] =
      reads(Comparison::kBloom) / reads(Comparison::kTrommelRibbon);
  json["gain_from_allocation"] =
      reads(Comparison::kTrommelRibbon) / reads(Comparison::kTrommel);
  for (size_t entry = 0; entry < Comparison::kEntryCount; ++entry) {
    Json& match = json["results"][entry]["to_match_bloom"];
    if (const auto& matched = comparison.equal_reads[entry]) {
      match = PolicyJson(matched->policy());
      match["bits_per_key"] = matched->bits_per_key;
      match["reads_per_1000"] = 1000 * matched->wasted_reads;
    }
  }
  return json;
}

Json RunsJson(const Scene& scene, const Checkpoint& checkpoint) {
  Json runs = Json::array();
  for (const std::vector<FileLoad>& files : checkpoint.runs) {
    runs.push_back({{"store", scene.stores[files[0].id.first].name},
                    {"files", files.size()}});
    runs.back().update(LoadJson(scene, Sum(files)));
  }
  return runs;
}

}  // namespace trommel::bench
