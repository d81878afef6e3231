#include "tools/sst/render/json.h"

#include <nlohmann/json.hpp>
#include <optional>

#include "tools/common/escape.h"
#include "tools/common/hex.h"
#include "tools/sst/render/tables.h"

namespace trommel::tools::sst {
namespace {

using Json = nlohmann::ordered_json;

template <typename T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json TextOrNull(std::string_view text) {
  return text.empty() ? Json() : Json(EscapeForJson(text));
}

Json ReadsJson(std::optional<double> per_missing_key) {
  return per_missing_key ? Json(kMissingKeys * *per_missing_key) : Json();
}

template <typename Item, typename Convert>
Json ListOf(const std::vector<Item>& items, Convert convert) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(convert(item));
  return list;
}

void AddFigures(const FilterFigures& figures, Json& json) {
  json["keys"] = figures.keys;
  json["entries"] = figures.entries;
  json["filter_bytes"] = figures.filter_bytes;
  json["bits_per_key"] = figures.BitsPerKey();
  json["expected_fp_rate"] = OrNull(figures.expected_fp_rate);
  const auto& measured = figures.measured;
  json["measured_fp_rate"] = measured ? Json(measured->rate) : Json();
  json["measured_fp_rate_low"] =
      measured ? Json(measured->interval.low) : Json();
  json["measured_fp_rate_high"] =
      measured ? Json(measured->interval.high) : Json();
  json["probes"] = measured ? measured->probes : 0;
  json["overhead"] = OrNull(figures.overhead);
}

Json FileJson(const FileReport* file) {
  const TableFacts& facts = file->facts;
  const auto& placement = file->file.placement;
  Json parameters = Json::object();
  for (const auto& [name, value] : file->parameters) {
    const auto whole = static_cast<uint64_t>(value);
    parameters[std::string(name)] = whole == value ? Json(whole) : Json(value);
  }
  Json json = {{"path", EscapeForJson(file->file.path)},
               {"column_family", TextOrNull(facts.family)},
               {"level", placement ? Json(placement->level) : Json()},
               {"kind", file->kind},
               {"foreign_name", TextOrNull(facts.foreign_name)},
               {"parameters", parameters},
               {"partitions", facts.partitions},
               {"whole_keys", facts.whole_keys},
               {"prefix_extractor", TextOrNull(facts.prefix_extractor)},
               {"unused", TextOrNull(WhyUnused(file->usage))}};
  AddFigures(file->figures, json);
  return json;
}

Json TotalsJson(const Totals& totals, Json json = Json::object()) {
  json["file_count"] = totals.files;
  json["kinds"] = totals.kinds;
  AddFigures(totals.figures, json);
  return json;
}

Json LevelJson(const LevelReport& level) {
  Json json = TotalsJson(level.totals, {{"level", level.level}});
  json["wasted_reads_per_1000"] = ReadsJson(level.wasted_reads);
  return json;
}

Json FamilyJson(const FamilyReport& family) {
  return {{"name", EscapeForJson(family.name)},
          {"levels", ListOf(family.levels, LevelJson)},
          {"total", TotalsJson(family.totals)},
          {"wasted_reads_per_1000", ReadsJson(family.wasted_reads)},
          {"limit_per_1000", ReadsJson(family.limit)}};
}

Json VerdictJson(const FileVerdict& file) {
  const auto lost_json = [](const LostKey& lost) -> Json {
    return {{"key", EscapeForJson(lost.bytes)},
            {"key_hex", EncodeHex(lost.bytes)},
            {"is_prefix", lost.is_prefix}};
  };
  return {{"path", EscapeForJson(file.path)},
          {"keys_checked", file.keys_checked},
          {"prefixes_checked", file.prefixes_checked},
          {"lost", file.lost},
          {"lost_examples", ListOf(file.lost_examples, lost_json)},
          {"unchecked", ListOf(file.unchecked, EscapeForJson)}};
}

const char* OutcomeName(Outcome outcome) {
  switch (outcome) {
    case Outcome::kPresent:
      return "present";
    case Outcome::kDeleted:
      return "deleted";
    case Outcome::kRuledOut:
      return "ruled_out";
    case Outcome::kFalsePositive:
      return "false_positive";
    case Outcome::kPrefixShared:
      return "prefix_shared";
    case Outcome::kUnfiltered:
      return "unfiltered";
    case Outcome::kLost:
      break;
  }
  return "lost";
}

Json AnswerJson(const FileAnswer& answer) {
  return {{"path", EscapeForJson(answer.path)},
          {"column_family", TextOrNull(answer.family)},
          {"level", OrNull(answer.level)},
          {"may_contain", OrNull(answer.may_contain)},
          {"by_prefix", answer.by_prefix},
          {"outcome", OutcomeName(answer.outcome)}};
}

const char* GoalName(Alternative::Goal goal) {
  switch (goal) {
    case Alternative::Goal::kSameMemory:
      return "same_memory";
    case Alternative::Goal::kSameReads:
      return "same_reads";
    case Alternative::Goal::kGivenMemory:
      return "given_memory";
    case Alternative::Goal::kDefaultMemory:
      break;
  }
  return "default_size";
}

Json AlternativeJson(const Alternative& alternative) {
  return {{"goal", GoalName(alternative.goal)},
          {"policy", alternative.policy},
          {"filter_bytes", alternative.filter_bytes},
          {"bits_per_key", alternative.bits_per_key},
          {"wasted_reads_per_1000", ReadsJson(alternative.wasted_reads)}};
}

Json FamilyAdviceJson(const FamilyAdvice& advice) {
  const FamilyReport& family = *advice.family;
  const Json today = {
      {"policy", TextOrNull(family.options ? family.options->policy_text : "")},
      {"filter_bytes", family.totals.figures.filter_bytes},
      {"bits_per_key", family.totals.figures.BitsPerKey()},
      {"wasted_reads_per_1000", ReadsJson(family.wasted_reads)}};
  return {{"name", EscapeForJson(family.name)},
          {"today", today},
          {"alternatives", ListOf(advice.alternatives, AlternativeJson)},
          {"notes", advice.notes}};
}

}  // namespace

Json InspectionJson(const std::vector<SourceReport>& reports) {
  Json databases = Json::array();
  for (const SourceReport& source : reports) {
    if (source.directory.empty()) continue;
    databases.push_back(
        {{"path", EscapeForJson(source.directory)},
         {"live_files_known", source.live_files_known},
         {"column_families", ListOf(source.families, FamilyJson)}});
  }
  const std::vector<const FileReport*> files = AllFiles(reports);
  return {{"files", ListOf(files, FileJson)},
          {"databases", databases},
          {"total", TotalsJson(SumUp(files))}};
}

Json VerificationJson(const Verification& verification) {
  return {{"files", ListOf(verification.files, VerdictJson)}};
}

Json ProbingJson(const Probing& probing) {
  const auto trace_json = [](const KeyTrace& trace) -> Json {
    return {{"key", EscapeForJson(trace.key)},
            {"key_hex", EncodeHex(trace.key)},
            {"files", ListOf(trace.files, AnswerJson)}};
  };
  return {{"keys", ListOf(probing.keys, trace_json)}};
}

Json FindingsJson(const std::vector<Finding>& findings) {
  const auto finding_json = [](const Finding& finding) -> Json {
    return {{"check", std::string(finding.check)},
            {"severity", finding.is_warning ? "warning" : "note"},
            {"column_family", TextOrNull(finding.family)},
            {"message", EscapeForJson(finding.message)},
            {"fix", finding.fix}};
  };
  return {{"findings", ListOf(findings, finding_json)}};
}

Json AdviceJson(const std::vector<FamilyAdvice>& advice) {
  return {{"column_families", ListOf(advice, FamilyAdviceJson)}};
}

std::string JsonDocument(Json report, const std::vector<Problem>& problems) {
  report["errors"] = ListOf(problems, [](const Problem& problem) -> Json {
    return {{"path", EscapeForJson(problem.path)},
            {"message", EscapeForJson(problem.message)}};
  });
  return report.dump(2) + "\n";
}

}  // namespace trommel::tools::sst
