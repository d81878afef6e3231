#include "tools/sst/render/json.h"

#include <nlohmann/json.hpp>
#include <optional>
#include <utility>

#include "tools/common/escape.h"
#include "tools/common/hex.h"
#include "tools/sst/analyse/wording.h"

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

Json ReopensJson(double reads) { return reads > 0 ? ReadsJson(reads) : Json(); }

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
  json["probe_keys"] = !measured || measured->probes == 0 ? Json()
                       : measured->used_lookalikes        ? Json("like_stored")
                                                          : Json("random");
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
          {"unread_files", family.unread_files},
          {"levels", ListOf(family.levels, LevelJson)},
          {"total", TotalsJson(family.totals)},
          {"wasted_reads_per_1000", ReadsJson(family.wasted_reads)},
          {"reopen_reads_per_1000", ReopensJson(ReopenReads(Layout(family)))},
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
          {"causes", file.causes},
          {"unchecked", ListOf(file.unchecked, EscapeForJson)}};
}

const char* OutcomeName(ProbeOutcome outcome) {
  switch (outcome) {
    case ProbeOutcome::kPresent:
      return "present";
    case ProbeOutcome::kDeleted:
      return "deleted";
    case ProbeOutcome::kRuledOut:
      return "ruled_out";
    case ProbeOutcome::kFalsePositive:
      return "false_positive";
    case ProbeOutcome::kPrefixShared:
      return "prefix_shared";
    case ProbeOutcome::kUnfiltered:
      return "unfiltered";
    case ProbeOutcome::kUnknown:
      return "unknown";
    case ProbeOutcome::kLost:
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

Json ForecastJson(const Forecast& forecast, Json json) {
  json["filter_bytes"] = forecast.filter_bytes;
  json["bits_per_key"] = forecast.BitsPerKey();
  json["wasted_reads_per_1000"] = ReadsJson(forecast.wasted_reads);
  json["filter_reads_per_1000"] =
      forecast.misses ? ReadsJson(forecast.misses->filter) : Json();
  json["reopen_reads_per_1000"] = ReopensJson(forecast.reopen_reads);
  json["all_reads_per_1000"] = ReadsJson(forecast.AllReads());
  return json;
}

Json AlternativeJson(const Alternative& alternative) {
  return ForecastJson(alternative.forecast,
                      {{"goal", GoalName(alternative.goal)},
                       {"policy", TextOrNull(alternative.policy)},
                       {"options", TextOrNull(alternative.options)}});
}

Json ComparisonJson(const PolicyComparison& comparison,
                    std::string_view policy_today, Json json = Json::object()) {
  json["today"] =
      ForecastJson(comparison.today, {{"policy", TextOrNull(policy_today)}});
  json["alternatives"] = ListOf(comparison.alternatives, AlternativeJson);
  return json;
}

Json FamilyAdviceJson(const FamilyAdvice& advice) {
  const FamilyReport& family = *advice.family;
  Json json = ComparisonJson(
      advice.comparison, family.options ? family.options->policy_text : "",
      {{"database", EscapeForJson(advice.database->directory)},
       {"name", EscapeForJson(family.name)},
       {"unread_files", family.unread_files}});
  json["notes"] = ListOf(advice.notes, EscapeForJson);
  return json;
}

const char* HostName(Host host) {
  switch (host) {
    case Host::kKafkaStreams:
      return "kafka_streams";
    case Host::kFlink:
      return "flink";
    case Host::kSpark:
      return "spark";
    case Host::kLevelDb:
      return "leveldb";
    case Host::kPebble:
      return "pebble";
    case Host::kRocksDb:
      break;
  }
  return "rocksdb";
}

Json DatabaseJson(const SourceReport& source) {
  const auto& version = source.rocksdb_version;
  return {{"path", EscapeForJson(source.directory)},
          {"live_files_known", source.live_files_known},
          {"host", HostName(source.host)},
          {"is_leveldb", source.host == Host::kLevelDb},
          {"rocksdb_version", version ? Json(FormatVersion(*version)) : Json()},
          {"files", source.coverage.files},
          {"files_read", source.coverage.files_read},
          {"column_families", ListOf(source.families, FamilyJson)}};
}

Json ProblemJson(const Problem& problem) {
  return {{"path", EscapeForJson(problem.path)},
          {"message", EscapeForJson(problem.message)}};
}

}  // namespace

Json InspectionJson(const std::vector<SourceReport>& reports) {
  Json databases = Json::array();
  for (const SourceReport& source : reports) {
    if (!source.directory.empty()) databases.push_back(DatabaseJson(source));
  }
  const std::vector<const FamilyReport*> families = AllFamilies(reports);
  const std::vector<const FileReport*> files = FilesOf(families);
  Json total = TotalsJson(SumUp(files));
  total["wasted_reads_per_1000"] = ReadsJson(MeanWastedReads(families));
  return {{"total", total},
          {"files", ListOf(files, FileJson)},
          {"databases", databases}};
}

Json VerificationJson(const std::vector<FileVerdict>& verdicts) {
  return {{"files", ListOf(verdicts, VerdictJson)}};
}

Json ProbingJson(const std::vector<KeyTrace>& keys) {
  const auto trace_json = [](const KeyTrace& trace) -> Json {
    return {{"key", EscapeForJson(trace.key)},
            {"key_hex", EncodeHex(trace.key)},
            {"files", ListOf(trace.files, AnswerJson)},
            {"unread_files", trace.unread_files}};
  };
  return {{"keys", ListOf(keys, trace_json)}};
}

Json FindingsJson(const std::vector<Finding>& findings) {
  const auto finding_json = [](const Finding& finding) -> Json {
    return {{"check", std::string(finding.check)},
            {"severity", finding.is_warning ? "warning" : "note"},
            {"database", EscapeForJson(finding.database)},
            {"column_family", TextOrNull(finding.family)},
            {"message", EscapeForJson(finding.message)},
            {"fix", EscapeForJson(finding.fix)}};
  };
  return {{"findings", ListOf(findings, finding_json)}};
}

Json AdviceJson(const std::vector<FamilyAdvice>& advice) {
  Json total = ComparisonJson(TotalOf(advice), "");
  total["notes"] = Json::array({std::string(kAboutTraffic)});
  return {{"total", total},
          {"column_families", ListOf(advice, FamilyAdviceJson)}};
}

std::string JsonDocument(Json report, const ReadLog& log) {
  Json document = {{"coverage",
                    {{"complete", log.coverage.complete()},
                     {"databases", log.coverage.databases},
                     {"files", log.coverage.files},
                     {"files_read", log.coverage.files_read}}}};
  for (auto& field : report.items()) {
    document[field.key()] = std::move(field.value());
  }
  document["warnings"] = ListOf(log.warnings, ProblemJson);
  document["errors"] = ListOf(log.problems, ProblemJson);
  return document.dump(2) + "\n";
}

}  // namespace trommel::tools::sst
