#include "bench/db_bench/render.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"

namespace trommel::bench {
namespace {

size_t RunCount(const Timings& comparison) {
  return comparison.policies.front().ops_per_second.front().size();
}

void AddBenchmarkRows(const Timings& comparison, size_t benchmark,
                      tools::Table& table) {
  std::vector<std::string> medians = {comparison.benchmarks[benchmark] +
                                      " ops/s"};
  std::vector<std::string> ratios = {"  to the first"};
  std::vector<std::string> ranges = {"  range"};
  std::vector<std::string> found = {"  keys found"};
  const double first =
      Median(comparison.policies.front().ops_per_second[benchmark]);
  for (const PolicyRuns& runs : comparison.policies) {
    const std::vector<double>& samples = runs.ops_per_second[benchmark];
    const auto [low, high] =
        std::minmax_element(samples.begin(), samples.end());
    const double median = Median(samples);
    medians.push_back(tools::FormatNumber(median));
    ratios.push_back(first > 0 ? fmt::format("{:.3f}x", median / first) : "-");
    ranges.push_back(median > 0 ? fmt::format("{:+.1f}% {:+.1f}%",
                                              100 * (*low / median - 1),
                                              100 * (*high / median - 1))
                                : "-");
    if (const auto share = runs.found_shares[benchmark]) {
      found.push_back(fmt::format("{:.1f}%", 100 * *share));
    }
  }
  table.rows.push_back(medians);
  table.rows.push_back(ratios);
  if (RunCount(comparison) > 1) table.rows.push_back(ranges);
  if (found.size() > 1) table.rows.push_back(found);
}

}  // namespace

std::string RenderText(const Timings& comparison) {
  tools::Table table = {{{"", tools::Align::kLeft}}, {{"filter bits/key"}}};
  for (const PolicyRuns& runs : comparison.policies) {
    table.columns.push_back({runs.policy.name});
    table.rows[0].push_back(fmt::format("{:.2f}", Median(runs.bits_per_key)));
  }
  for (size_t i = 0; i < comparison.benchmarks.size(); ++i) {
    AddBenchmarkRows(comparison, i, table);
  }
  std::string text = tools::EscapeForTerminal(
      fmt::format("db_bench {}", fmt::join(comparison.flags, " ")));
  if (RunCount(comparison) > 1) {
    text +=
        fmt::format("\nMedians of {} alternating runs", RunCount(comparison));
  }
  return text + "\n\n" + table.Render();
}

std::string RenderJson(const Timings& comparison) {
  using Json = nlohmann::ordered_json;
  Json results = Json::array();
  for (const PolicyRuns& runs : comparison.policies) {
    Json benchmarks = Json::array();
    for (size_t i = 0; i < comparison.benchmarks.size(); ++i) {
      benchmarks.push_back({{"name", comparison.benchmarks[i]},
                            {"ops_per_second", Median(runs.ops_per_second[i])},
                            {"samples", runs.ops_per_second[i]}});
      if (const auto share = runs.found_shares[i]) {
        benchmarks.back()["found_share"] = *share;
      }
    }
    results.push_back(
        {{"policy", tools::EscapeForJson(runs.policy.name)},
         {"policy_string", tools::EscapeForJson(runs.policy.text)},
         {"listener", runs.policy.has_listener()},
         {"bits_per_key", Median(runs.bits_per_key)},
         {"benchmarks", benchmarks}});
  }
  Json flags = Json::array();
  for (const std::string& flag : comparison.flags) {
    flags.push_back(tools::EscapeForJson(flag));
  }
  const Json json = {
      {"flags", flags}, {"runs", RunCount(comparison)}, {"results", results}};
  return json.dump(2) + "\n";
}

}  // namespace trommel::bench
