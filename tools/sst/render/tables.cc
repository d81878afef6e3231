#include "tools/sst/render/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>
#include <vector>

#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"

namespace trommel::tools::sst {
namespace {

using Cells = std::vector<std::string>;

template <typename T>
std::vector<T> Joined(std::vector<T> front, const std::vector<T>& back) {
  front.insert(front.end(), back.begin(), back.end());
  return front;
}

std::vector<Column> FigureColumns() {
  return {{"entries"},  {"filter"},       {"bits/key"}, {"expected"},
          {"measured"}, {"95% interval"}, {"overhead"}};
}

Cells FigureCells(const FilterFigures& figures) {
  const auto& measured = figures.measured;
  const bool probed = measured && measured->probes > 0;
  return {
      FormatCount(figures.entries),
      FormatSize(figures.filter_bytes),
      fmt::format("{:.2f}", figures.BitsPerKey()),
      figures.expected_fp_rate ? FormatPercent(*figures.expected_fp_rate) : "-",
      measured ? FormatPercent(measured->rate) : "-",
      probed ? FormatPercent(measured->interval.low) + " - " +
                   FormatPercent(measured->interval.high)
             : "",
      figures.overhead ? fmt::format("{:.1f}%", 100 * *figures.overhead) : ""};
}

Cells TotalsCells(const std::string& label, const Totals& totals) {
  std::string kinds;
  for (const std::string& kind : totals.kinds) {
    kinds += (kinds.empty() ? "" : ", ") + kind;
  }
  return Joined({label, FormatCount(totals.files), kinds},
                FigureCells(totals.figures));
}

std::vector<Column> TotalsColumns(const std::string& label) {
  return Joined({{label, Align::kLeft}, {"files"}, {"kind", Align::kLeft}},
                FigureColumns());
}

Table WithoutEmptyColumns(Table table) {
  for (size_t column = table.columns.size(); column-- > 0;) {
    if (std::any_of(table.rows.begin(), table.rows.end(),
                    [&](const Cells& row) { return !row[column].empty(); })) {
      continue;
    }
    table.columns.erase(table.columns.begin() + column);
    for (Cells& row : table.rows) row.erase(row.begin() + column);
  }
  return table;
}

std::string ParametersText(const FileReport& file) {
  if (file.kind == kForeignFilter) return file.facts.foreign_name;
  std::string text;
  for (const auto& [name, value] : file.parameters) {
    const bool whole = value == static_cast<uint64_t>(value);
    text += fmt::format("{}{}={:.{}f}", text.empty() ? "" : " ", name, value,
                        whole ? 0 : 2);
  }
  return text;
}

std::string HoldsText(const FileReport& file) {
  if (file.kind == kNoFilter) return "";
  const std::string& extractor = file.facts.prefix_extractor;
  if (extractor.empty()) return "keys";
  return (file.facts.whole_keys ? "keys + " : "") + extractor;
}

}  // namespace

Table FilesTable(const SourceReport& source, const FamilyReport& family) {
  Table table{Joined<Column>({{"file", Align::kLeft},
                              {"level"},
                              {"kind", Align::kLeft},
                              {"parameters", Align::kLeft},
                              {"holds", Align::kLeft},
                              {"partitions"}},
                             FigureColumns())};
  table.columns.push_back({"unused", Align::kLeft});
  for (const FileReport& file : family.files) {
    const std::filesystem::path path = file.file.path;
    const auto& placement = file.file.placement;
    const uint64_t partitions = file.facts.partitions;
    Cells row = Joined({source.directory.empty() ? path : path.filename(),
                        placement ? std::to_string(placement->level) : "",
                        file.kind, ParametersText(file), HoldsText(file),
                        partitions > 0 ? FormatCount(partitions) : ""},
                       FigureCells(file.figures));
    row.emplace_back(WhyUnused(file.usage));
    table.rows.push_back(std::move(row));
  }
  return WithoutEmptyColumns(std::move(table));
}

Table LevelsTable(const FamilyReport& family) {
  if (family.levels.empty()) {
    return WithoutEmptyColumns(
        {TotalsColumns(""), {TotalsCells("total", family.totals)}});
  }
  Table table{TotalsColumns("level")};
  table.columns.push_back({"wasted reads"});
  for (const LevelReport& level : family.levels) {
    table.rows.push_back(
        Joined(TotalsCells(std::to_string(level.level), level.totals),
               {FormatReads(level.wasted_reads)}));
  }
  table.rows.push_back(Joined(TotalsCells("total", family.totals),
                              {FormatReads(family.wasted_reads)}));
  return WithoutEmptyColumns(std::move(table));
}

Table OverviewTable(const std::vector<SourceReport>& reports) {
  Table table{Joined<Column>(TotalsColumns(""), {{"wasted reads"}})};
  const auto add_row = [&](const std::string& label,
                           const std::vector<const FamilyReport*>& families) {
    const Totals totals = SumUp(FilesOf(families));
    if (totals.files == 0) return;
    table.rows.push_back(Joined(TotalsCells(label, totals),
                                {FormatReads(MeanWastedReads(families))}));
  };
  add_row("total", AllFamilies(reports));
  for (size_t i = 0; reports.size() > 1 && i < reports.size(); ++i) {
    const std::string& directory = reports[i].directory;
    add_row(directory.empty() ? "files" : directory, FamiliesOf(reports[i]));
  }
  return WithoutEmptyColumns(std::move(table));
}

Table AdviceTable(const FamilyAdvice& advice) {
  const auto& options = advice.family->options;
  const std::string policy = options ? options->policy_text : "(unknown)";
  return ComparisonTable(advice.comparison, policy.empty() ? "(none)" : policy);
}

Table ComparisonTable(const PolicyComparison& comparison,
                      const std::string& policy_today) {
  Table table{{{"", Align::kLeft},
               {"memory"},
               {"bits/key"},
               {"wasted reads"},
               {"filter reads"},
               {"all reads"},
               {"filter_policy", Align::kLeft},
               {"with", Align::kLeft}}};
  const auto add_row = [&](std::string_view label, const Forecast& forecast,
                           const std::string& policy,
                           const std::string& options) {
    // The model of the cache never gives exactly none.
    const auto rounded = [](double reads) {
      return FormatReads(std::round(reads * 1e5) / 1e5);
    };
    const std::optional<double> all = forecast.AllReads();
    table.rows.push_back(
        {std::string(label), FormatSize(forecast.filter_bytes),
         fmt::format("{:.2f}", forecast.BitsPerKey()),
         FormatReads(forecast.wasted_reads),
         forecast.misses ? rounded(forecast.misses->filter) : "",
         all ? rounded(*all) : "", policy, options});
  };
  add_row("today", comparison.today, policy_today, "");
  for (const Alternative& alternative : comparison.alternatives) {
    std::string label = GoalName(alternative.goal);
    std::replace(label.begin(), label.end(), '_', ' ');
    add_row(label, alternative.forecast, alternative.policy,
            alternative.options);
  }
  return WithoutEmptyColumns(std::move(table));
}

}  // namespace trommel::tools::sst
