#include "tools/sst/render/html.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "tools/common/chart.h"
#include "tools/common/escape.h"
#include "tools/common/units.h"
#include "tools/sst/analyse/wording.h"
#include "tools/sst/render/summaries.h"
#include "tools/sst/render/tables.h"

namespace trommel::tools::sst {
namespace {

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'">
<title>Trommel filter report</title>
<style>
:root { color-scheme: light dark; --line: #8884; --shade: #8881; }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 1160px;
       margin: 0 auto; padding: 8px 20px 32px; overflow-wrap: anywhere; }
h1 { font-size: 22px; }
h2 { font-size: 17px; margin-top: 28px; border-bottom: 1px solid var(--line); }
h3 { font-size: 15px; margin: 20px 0 6px; }
.tiles, .charts { display: grid; gap: 12px; margin: 12px 0; }
.tiles { grid-template-columns: repeat(auto-fit, minmax(170px, 1fr)); }
.charts { grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); }
.tiles div { background: var(--shade); border-radius: 6px; padding: 8px 12px; }
.tiles b { display: block; font-size: 22px; }
svg { width: 100%; height: auto; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: right; white-space: nowrap;
         border-bottom: 1px solid var(--line); }
.left { text-align: left; }
.warning, .note { background: var(--shade); border-left: 4px solid #888;
                  margin: 8px 0; padding: 1px 12px; }
.warning { border-color: #e07b00; }
.warning p, .note p { margin: 6px 0; }
summary { cursor: pointer; margin: 16px 0 6px; font-weight: bold; }
</style>
</head>
<body>
<h1>Trommel filter report</h1>
)";

// All text reaches the page through this.
std::string Element(std::string_view tag, std::string_view text,
                    std::string_view attributes = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, attributes,
                     EscapeForMarkup(text));
}

std::string Block(std::string_view style, std::string_view html) {
  return fmt::format("<div class=\"{}\">{}</div>\n", style, html);
}

std::string TableHtml(const Table& table) {
  const auto cell = [&](const char* tag, size_t column, std::string_view text) {
    const bool left = table.columns[column].align == Align::kLeft;
    return Element(tag, text, left ? " class=\"left\"" : "");
  };
  std::string html = "<table>\n<tr>";
  for (size_t i = 0; i < table.columns.size(); ++i) {
    html += cell("th", i, table.columns[i].heading);
  }
  for (const std::vector<std::string>& row : table.rows) {
    html += "</tr>\n<tr>";
    for (size_t i = 0; i < row.size(); ++i) html += cell("td", i, row[i]);
  }
  return Block("table", html + "</tr>\n</table>");
}

std::string TilesHtml(const FilterFigures& figures,
                      std::optional<double> wasted_reads,
                      std::optional<double> limit = std::nullopt) {
  const auto tile = [](const std::string& figure, std::string_view label) {
    return "<div>" + Element("b", figure) + Element("span", label) + "</div>";
  };
  std::string html =
      tile(FormatSize(figures.filter_bytes), "of filters") +
      tile(fmt::format("{:.2f}", figures.BitsPerKey()), "bits per key");
  if (wasted_reads) {
    html +=
        tile(FormatReads(wasted_reads), "wasted reads per 1,000 missing keys");
  }
  if (limit) html += tile(FormatReads(limit), "the limit for this memory");
  return Block("tiles", html);
}

std::string ChartsHtml(const FamilyReport& family) {
  constexpr size_t kOrange = 1;
  constexpr size_t kGreen = 2;
  constexpr size_t kGrey = 7;
  BarChart entries{"Entries by level", {"keys and prefixes"}};
  BarChart reads{"Wasted reads by level", {"per 1,000 missing keys"}};
  BarChart bits{"Filter size by level", {"bits per key"}};
  BarChart rates{"False positives by level", {"measured rate", false, true}};
  for (const LevelReport& level : family.levels) {
    const std::string label = fmt::format("level {}", level.level);
    const FilterFigures& figures = level.totals.figures;
    entries.bars.push_back({label, static_cast<double>(figures.entries),
                            FormatCount(figures.entries), kGrey});
    reads.bars.push_back({label, kMissingKeys * level.wasted_reads.value_or(0),
                          FormatReads(level.wasted_reads), kOrange});
    bits.bars.push_back({label, figures.BitsPerKey()});
    const auto& measured = figures.measured;
    rates.bars.push_back({label, measured ? measured->rate : 0,
                          measured ? FormatPercent(measured->rate) : "-",
                          kGreen});
  }
  return Block("charts", RenderSvg(entries) + RenderSvg(reads) +
                             RenderSvg(bits) + RenderSvg(rates));
}

std::string Folded(std::string_view title, const std::string& html, bool open) {
  return (open ? "<details open>" : "<details>") + Element("summary", title) +
         html + "</details>\n";
}

std::string AdviceHtml(const FamilyReport& family,
                       const std::vector<FamilyAdvice>& all) {
  const auto advice =
      std::find_if(all.begin(), all.end(),
                   [&](const auto& part) { return part.family == &family; });
  if (advice == all.end()) return "";
  std::string html = Element("h3", "Advice") + TableHtml(AdviceTable(*advice));
  for (const std::string& note : advice->notes) html += Element("p", note);
  return advice->comparison.alternatives.empty()
             ? html
             : html +
                   Element("p", HowAdviceTakesEffect(advice->database->host));
}

std::string FamilyHtml(const SourceReport& source, const FamilyReport& family,
                       const std::vector<FamilyAdvice>& advice) {
  std::string html;
  if (!source.live_files_known && !source.directory.empty()) {
    html += Element("p",
                    "Which files are live is unknown, so all were read, "
                    "without their levels.");
  }
  if (family.unread_files > 0) html += Element("p", LeavesOutUnread(family));
  html += TilesHtml(family.totals.figures, family.wasted_reads, family.limit);
  if (!family.levels.empty()) html += ChartsHtml(family);
  return html + TableHtml(LevelsTable(family)) + AdviceHtml(family, advice) +
         Folded("By file", TableHtml(FilesTable(source, family)),
                family.levels.empty());
}

std::string FindingsHtml(const std::vector<Finding>& findings,
                         const Coverage& coverage) {
  std::string html = Element("h2", "Findings") +
                     Element("p", DescribeFindings(findings, coverage));
  for (const std::vector<const Finding*>& group : GroupByCause(findings)) {
    const FindingDigest digest = Digest(group, coverage);
    std::string body = "<p>" + Element("b", digest.heading) + "</p>";
    for (const std::string& text : digest.paragraphs)
      body += Element("p", text);
    html += Block(group.front()->is_warning ? "warning" : "note", body);
  }
  return html;
}

std::string OverviewHtml(const ReportPage& page) {
  const std::vector<const FamilyReport*> families = AllFamilies(page.reports);
  std::string html =
      TilesHtml(SumUp(FilesOf(families)).figures, MeanWastedReads(families)) +
      TableHtml(OverviewTable(page.reports));
  if (const PolicyComparison total = TotalOf(page.advice);
      !total.alternatives.empty()) {
    html += Element("h3", "Advice for all column families") +
            TableHtml(ComparisonTable(total)) + Element("p", kAboutTraffic);
  }
  return html;
}

std::string TablesHtml(const ReportPage& page) {
  const Coverage& coverage = page.log.coverage;
  std::string html = Element("p", DescribeCoverage(coverage) + " " +
                                      DescribeOmittedFamilies(page.reports));
  if (NeedsOverview(page.reports)) html += OverviewHtml(page);
  if (coverage.databases > 0 || !page.findings.empty()) {
    html += FindingsHtml(page.findings, coverage);
  }
  for (const SourceReport& source : page.reports) {
    for (const FamilyReport& family : source.families) {
      if (!HasTables(family)) continue;
      const std::string title = FamilyTitle(source, family);
      const std::string body = FamilyHtml(source, family, page.advice);
      html += coverage.databases > 1 ? Folded(title, body, false)
                                     : Element("h2", title) + body;
    }
  }
  return html;
}

}  // namespace

std::string RenderHtml(const ReportPage& page) {
  std::string html(kPageHead);
  for (const std::string& line : OneLinePerCause(page.log.problems)) {
    html += Block("warning", Element("p", line));
  }
  if (!page.reports.empty()) html += TablesHtml(page);
  for (const std::string& description : page.filter_files) {
    html += Element("h2", "Filter file") + "<pre>";
    std::istringstream lines(description);
    for (std::string line; std::getline(lines, line);) {
      html += Element("span", line) + "\n";
    }
    html += "</pre>\n";
  }
  return html + "</body>\n</html>\n";
}

}  // namespace trommel::tools::sst
