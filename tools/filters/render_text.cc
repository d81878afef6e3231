// The filter commands' results as text.

#include <fmt/core.h>

#include <cmath>

#include "core/base/bytes.h"
#include "tools/common/escape.h"
#include "tools/common/table.h"
#include "tools/common/units.h"
#include "tools/filters/describe.h"
#include "tools/filters/diff.h"
#include "tools/filters/key_printer.h"
#include "tools/filters/plan.h"

namespace trommel::tools {
namespace {

std::string ParametersAsText(const FilterDescription& description) {
  std::string text;
  for (const auto& [name, value] : description.parameters) {
    const bool is_count =
        value >= 0 && value < 0x1p63 && value == std::floor(value);
    text += fmt::format(
        "{}{}={}", text.empty() ? "" : " ", name,
        is_count ? std::to_string(std::llround(value)) : FormatNumber(value));
  }
  return text;
}

std::vector<std::string> PlanRow(const PlannedFilter& filter) {
  if (!filter.obstacle.empty()) {
    return {filter.kind, "-", "-", "-", "-", "-", filter.obstacle};
  }
  const FilterDescription& description = filter.description;
  return {filter.kind,
          FormatCount(description.bits),
          FormatSize(DivideRoundingUp(description.bits, 8)),
          FormatNumber(filter.bits_per_key),
          FormatPercent(description.fp_rate),
          std::isfinite(filter.overhead) ? FormatPercent(filter.overhead) : "-",
          ParametersAsText(description)};
}

}  // namespace

std::string RenderText(const FilterFileReport& report) {
  Table table = {{{"", Align::kLeft}, {"", Align::kLeft}},
                 {{"file", report.path}, {"kind", report.kind}}};
  const auto add_count = [&](const char* label, std::optional<uint64_t> count) {
    if (count) table.rows.push_back({label, FormatCount(*count)});
  };
  add_count("keys read", report.keys_read);
  add_count("keys removed", report.keys_removed);
  add_count("keys absent", report.keys_absent);
  add_count(report.entries_are_estimated ? "entries, estimated" : "entries",
            report.entries);
  table.rows.push_back(
      {"size", FormatSize(report.file_bytes) + " on disk, " +
                   FormatSize(DivideRoundingUp(report.description.bits, 8)) +
                   " in memory"});
  if (const auto bits_per_key = report.bits_per_key()) {
    table.rows.push_back({"bits per key", FormatNumber(*bits_per_key)});
  }
  table.rows.push_back(
      {"false positives", FormatPercent(report.description.fp_rate)});
  if (!report.description.parameters.empty()) {
    table.rows.push_back({"parameters", ParametersAsText(report.description)});
  }
  if (report.keys_removed > 0) {
    table.rows.push_back({"note",
                          "a false positive in the list cannot be noticed, and "
                          "removes another key"});
  }
  return table.Render();
}

std::string RenderText(const KindComparison& plan) {
  Table table = {{{"kind", Align::kLeft},
                  {"bits"},
                  {"size"},
                  {"bits per key"},
                  {"rate"},
                  {"over bound"},
                  {"parameters", Align::kLeft}}};
  const auto bound_bits = static_cast<uint64_t>(
      std::fmin(std::ceil(plan.bound_bits_per_key * plan.keys), 0x1p63));
  table.rows.push_back(PlanRow({"bound, log2(1/rate)",
                                "",
                                {bound_bits, plan.bound_fp_rate, {}},
                                plan.bound_bits_per_key}));
  if (plan.bloom_with_hashes) {
    table.rows.push_back(PlanRow(*plan.bloom_with_hashes));
    table.rows.back()[0] += " with --hashes";
  }
  std::string note;
  for (const PlannedFilter& filter : plan.filters) {
    table.rows.push_back(PlanRow(filter));
    if (filter.obstacle.empty() &&
        FilterKindNamed(filter.kind).is_sized_for_listing) {
      note = "The kind " + filter.kind +
             " is sized to list its keys: --fp-rate is its "
             "chance of failing to.\n";
    }
  }
  return "For " + FormatCount(plan.keys) + " keys:\n" + table.Render() + note;
}

std::string RenderText(const InvertibleBloomTable::Listing& listing,
                       KeyFormat format) {
  const KeyPrinter printer(format);
  std::string text;
  for (const InvertibleBloomTable::Entry& entry : listing.entries) {
    text += entry.copies > 0 ? "< " : "> ";
    printer.AppendLine(entry.key, EscapeForTerminal(entry.value), text);
  }
  return text;
}

}  // namespace trommel::tools
