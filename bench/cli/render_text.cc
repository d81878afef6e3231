#include <fmt/core.h>
#include <rocksdb/version.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "bench/cli/render.h"
#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

std::string Hundredths(double value) { return fmt::format("{:.2f}", value); }
std::string Whole(double value) {
  return tools::FormatCount(std::llround(value));
}
std::string Kibibytes(double bytes) {
  return tools::FormatNumber(bytes / 1024);
}

// A column, and where its values are in a row's JSON.
struct Field {
  const char* heading;
  const char* pointer;
  // Null for text.
  std::string (*format)(double) = tools::FormatNumber;
};

constexpr Field kPolicy = {"Policy", "/policy", nullptr};
constexpr Field kSceneName = {"Scene", "/scene", nullptr};
constexpr Field kBits = {"Bits/key", "/bits_per_key", Hundredths};
constexpr Field kMemory = {"Filter KiB", "/filter_bytes", Kibibytes};
constexpr Field kAllReads = {"All reads", "/block_reads_per_1000"};
constexpr Field kWasted = {"Wasted", "/reads_per_1000"};
constexpr Field kLimit = {"Limit", "/limit_per_1000"};
constexpr Field kRatio = {"x limit", "/ratio_to_limit"};
constexpr Field kSpeed = {"Lookups/s", "/lookups_per_second"};
constexpr Field kSlowest = {"p99 us", "/p99_micros"};

constexpr char kLegend[] =
    "\nReads are for 1,000 lookups. All reads: blocks of any kind that no "
    "cache "
    "held.\nWasted: data blocks that lacked the key. Limit: the fewest of "
    "those "
    "that any\nfilters of --bits-per-key allow in these files.\n";

// Leaves out a field that no row has.
std::string Tabulate(const Json& rows, std::initializer_list<Field> fields) {
  tools::Table table;
  table.rows.resize(rows.size());
  for (const Field& field : fields) {
    const Json::json_pointer at(field.pointer);
    const auto has = [&](const Json& row) { return row.contains(at); };
    if (std::none_of(rows.begin(), rows.end(), has)) continue;
    table.columns.push_back({field.heading, field.format == nullptr
                                                ? tools::Align::kLeft
                                                : tools::Align::kRight});
    for (size_t i = 0; i < rows.size(); ++i) {
      std::string& cell = table.rows[i].emplace_back();
      if (!has(rows[i])) continue;
      const Json& value = rows[i].at(at);
      cell = field.format == nullptr ? value.get<std::string>()
             : std::isfinite(value.get<double>())
                 ? field.format(value.get<double>())
                 : "-";
    }
  }
  return table.Render();
}

std::string TreeText(const SceneReport& report) {
  const Scene& scene = report.scene;
  Json json = ReportJson(report);
  Json& rows = json["results"];
  for (size_t i = 0; i < rows.size(); ++i) {
    rows[i]["policy"] = LabelOf(scene, report.outcomes[i]);
  }
  return fmt::format(
      "{}, {} shape\nWorkload {}, {} I/O\n{}\n\n{}{}"
      "Wasted reads are those of missing keys, with their 95% interval.\n\n{}",
      DescribeLoad(scene), NameOf(scene.shape), NameOf(scene.workload),
      scene.direct_io ? "direct" : "buffered",
      json["same_runs"].get<bool>()
          ? fmt::format("The same {} sorted runs", rows[0]["runs"].size())
          : "Sorted runs differ between policies, so each has its own limit",
      Tabulate(rows, {kPolicy,
                      kBits,
                      kAllReads,
                      kWasted,
                      {"From", "/reads_per_1000_interval/0"},
                      {"To", "/reads_per_1000_interval/1"},
                      {"Avoided", "/share_avoided",
                       [](double share) {
                         return fmt::format("{:.3f}%", 100 * share);
                       }},
                      kLimit,
                      kRatio}),
      kLegend,
      Tabulate(rows, {kPolicy,
                      kSpeed,
                      {"p50 us", "/p50_micros"},
                      kSlowest,
                      {"Load s", "/load_seconds", Hundredths},
                      {"Lost keys", "/lost_keys", Whole}}));
}

std::string PressureText(const SceneReport& report) {
  const Json json = ReportJson(report);
  Json rows = Json::array();
  for (size_t i = 0; i < report.outcomes[0].visits.size(); ++i) {
    for (const Json& result : json["results"]) {
      rows.push_back(result["points"][i]);
      rows.back()["policy"] = result["policy"];
      rows.back()["bits_per_key"] = result["bits_per_key"];
    }
  }
  return fmt::format(
      "{}\nOne block cache for filters, indexes and data; direct reads\n\n{}\n"
      "All reads: blocks of any kind, for 1,000 lookups.\n",
      DescribeLoad(report.scene),
      Tabulate(rows, {{"Found", "/hit_share", tools::FormatPercent},
                      {"Cache bytes/key", "/cache_bytes_per_key"},
                      kPolicy,
                      kBits,
                      kAllReads,
                      kSpeed,
                      kSlowest}));
}

std::string DescribeMeans(const SceneReport& report) {
  return fmt::format("{}\nMeans over {} checkpoints\n\n",
                     DescribeLoad(report.scene),
                     report.outcomes[0].checkpoints.size());
}

}  // namespace

std::string DescribeLoad(const Scene& scene) {
  return fmt::format("RocksDB {}, {} keys in {} flushes",
                     rocksdb::GetRocksVersionAsString(),
                     tools::FormatCount(scene.keys), scene.flushes);
}

std::string DescribeLookups(const Scene& scene) {
  if (scene.stores.size() > 1) {
    return fmt::format("lookups in {} stores", scene.stores.size());
  }
  const Store& store = scene.stores[0];
  const char* spread = store.skew ? "skewed" : "even";
  if (store.found_share == 0) {
    return fmt::format("{} lookups of missing keys", spread);
  }
  return fmt::format("{} lookups, of which {:g}% find their key", spread,
                     100 * store.found_share);
}

std::string DescribeStores(const Scene& scene) {
  return fmt::format("{}, {} of cache",
                     scene.stores.size() == 1 ? "One store" : "Five stores",
                     tools::FormatSize(scene.CacheBytes()));
}

std::string LabelOf(const Scene& scene, const Outcome& outcome) {
  const Policy& policy = outcome.policy();
  if (scene.workload != Workload::kColumns || !policy.has_filter()) {
    return policy.name;
  }
  return policy.name +
         (outcome.contender.row_filter ? " (row)" : " (row+column)");
}

std::string ReportsText(const std::vector<SceneReport>& reports) {
  const SceneReport& first = reports.front();
  if (first.scene.form == Scene::Form::kTree) return TreeText(first);
  if (first.scene.form == Scene::Form::kPressure) return PressureText(first);
  Json rows = Json::array();
  for (const SceneReport& report : reports) {
    const Json json = ReportJson(report);
    for (const Json& result : json["results"]) {
      rows.emplace_back(result)["scene"] = report.scene.name;
      if (report.scene.stores.size() == 1) continue;
      // The limit is next to nothing if an unread store can give up its bits.
      rows.back().erase("limit_per_1000");
      rows.back().erase("ratio_to_limit");
      for (const Json& store : result["stores"]) {
        rows.emplace_back(store)["policy"] =
            "  " + store["store"].get<std::string>();
      }
    }
  }
  return DescribeMeans(first) +
         Tabulate(rows, {kSceneName,
                         kPolicy,
                         kBits,
                         {"Highest", "/highest_bits_per_key", Hundredths},
                         kMemory,
                         {"Highest", "/highest_filter_bytes", Kibibytes},
                         kAllReads,
                         kWasted,
                         {"Error", "/relative_error", tools::FormatPercent},
                         kLimit,
                         kRatio,
                         kSpeed,
                         kSlowest}) +
         kLegend;
}

std::string HeadlineText(const std::vector<SceneReport>& reports) {
  Json rows = Json::array();
  for (const SceneReport& report : reports) {
    Json results = ReportJson(report)["results"];
    results[0]["scene"] = DescribeStores(report.scene);
    rows.insert(rows.end(), results.begin(), results.end());
  }
  return DescribeMeans(reports.front()) +
         Tabulate(rows,
                  {kSceneName, kPolicy, kMemory, kAllReads, kSpeed, kSlowest}) +
         "\nFilters, indexes and data share the cache. All reads: blocks of "
         "any "
         "kind, for\n1,000 lookups. Speeds are of one thread, with direct "
         "I/O.\n";
}

std::string ComparisonText(const Comparison& comparison) {
  const SceneReport& report = comparison.equal_memory;
  const Json json = ComparisonJson(comparison);
  return fmt::format(
      "Scene {}: {}\n{}{}\nWasted reads are for 1,000 lookups. Against Bloom, "
      "Trommel's filter gains {:.3g}x,\nand its allocation {:.3g}x.\n\n",
      report.scene.name, DescribeLookups(report.scene), DescribeMeans(report),
      Tabulate(json["results"], {kPolicy,
                                 kBits,
                                 kWasted,
                                 kLimit,
                                 {"Bits/key to match Bloom",
                                  "/to_match_bloom/bits_per_key", Hundredths}}),
      json["gain_from_filter"].get<double>(),
      json["gain_from_allocation"].get<double>());
}

std::string RunsText(const SceneReport& report) {
  std::string text;
  for (const Outcome& outcome : report.outcomes) {
    text +=
        fmt::format("\n{} in {}, at the last checkpoint\n{}",
                    tools::EscapeForTerminal(LabelOf(report.scene, outcome)),
                    report.scene.name,
                    Tabulate(RunsJson(report.scene, outcome.checkpoints.back()),
                             {{"Store", "/store", nullptr},
                              {"Level", "/level", Whole},
                              {"Files", "/files", Whole},
                              {"Entries", "/entries", Whole},
                              {"Filter bytes", "/filter_bytes", Whole},
                              kBits,
                              {"Misses", "/misses_per_1000"},
                              kWasted}));
  }
  return text;
}

}  // namespace trommel::bench
