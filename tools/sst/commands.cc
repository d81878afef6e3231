#include "tools/sst/commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "tools/common/console.h"
#include "tools/common/hex.h"
#include "tools/common/line_shapes.h"
#include "tools/common/output_file.h"
#include "tools/filters/describe.h"
#include "tools/sst/render/html.h"
#include "tools/sst/render/json.h"
#include "tools/sst/render/text.h"

namespace trommel::tools::sst {
namespace {

// For the commands that judge whole databases.
Locations FindDatabases(const CommandArguments& request, ReadLog& log) {
  Locations locations = FindLocations(request.paths, log);
  if (!locations.files.empty()) {
    const std::string& path = locations.files.front();
    std::error_code error;
    const bool exists = std::filesystem::exists(path, error);
    throw Error(fmt::format("{}: {}; name a database's directory", path,
                            exists  ? "not a directory"
                            : error ? error.message()
                                    : std::strerror(ENOENT)));
  }
  return locations;
}

std::vector<SourceReport> InspectAll(const Locations& locations,
                                     const CommandArguments& request,
                                     ReadLog& log) {
  const uint64_t probes =
      request.probes_per_file.value_or(DefaultProbesPerFile(locations));
  std::vector<SourceReport> reports;
  ForEachSource(locations, request.comparators, log, [&](Source& source) {
    reports.push_back(Inspect(source, probes, request.block_cache_bytes, log));
  });
  return reports;
}

// Warnings and problems come last, where they are seen.
ExitCode Conclude(const std::string& output, const ReadLog& log,
                  bool found_fault) {
  Print(output);
  FlushOutput();
  for (const std::string& line : OneLinePerCause(log.warnings)) Warn(line);
  for (const std::string& line : OneLinePerCause(log.problems)) {
    ReportError(line);
  }
  if (!log.problems.empty()) return ExitCode::kError;
  return found_fault ? ExitCode::kFinding : ExitCode::kSuccess;
}

void CheckHtmlPath(const std::string& path, const CommandArguments& request) {
  if (request.json && IsStandardOutput(path)) {
    throw Error("--html and --json cannot both go to standard output");
  }
  // Guards against `--html db/*.sst`, where the page's name was forgotten.
  const std::filesystem::path page = path;
  const bool names_an_input =
      std::any_of(request.paths.begin(), request.paths.end(),
                  [&](const auto& input) { return IsSameFile(path, input); });
  std::error_code ignored;
  const bool replaces_database_file =
      page.extension() != ".html" && page.extension() != ".htm" &&
      std::filesystem::is_regular_file(page, ignored) &&
      std::filesystem::exists(page.parent_path() / "CURRENT", ignored);
  if (names_an_input || replaces_database_file || page.extension() == ".sst" ||
      page.extension() == ".ldb") {
    throw Error(fmt::format(
        "--html: {} is an input or a database's file; name another, such as "
        "report.html",
        path));
  }
  CheckWritable(path);
}

// Standalone filter files, which `inspect` also reads.
struct FilterFiles {
  std::vector<std::string> texts;
  std::vector<nlohmann::ordered_json> objects;
};

// Removes them from `paths`.
FilterFiles TakeFilterFiles(std::vector<std::string>& paths,
                            std::vector<Problem>& problems) {
  FilterFiles files;
  std::vector<std::string> others;
  for (const std::string& path : paths) {
    if (!IsFilterFilePath(path)) {
      others.push_back(path);
      continue;
    }
    try {
      const auto report = DescribeFilterFile(path);
      files.texts.push_back(RenderText(report));
      files.objects.push_back(ToJson(report));
    } catch (const Error& error) {
      std::string message = error.what();
      if (message.rfind(path + ": ", 0) == 0) message.erase(0, path.size() + 2);
      problems.push_back({path, message});
    }
  }
  paths = std::move(others);
  return files;
}

std::vector<KeyTrace> KeysToProbe(const CommandArguments& request) {
  std::vector<KeyTrace> keys;
  for (const std::string& argument : request.keys) {
    const std::optional<std::string> key =
        request.key_format == KeyFormat::kHex ? DecodeHex(argument) : argument;
    if (!key) {
      throw Error(fmt::format(
          "--hex: \"{}\" is not pairs of hexadecimal digits", argument));
    }
    keys.push_back({*key});
  }
  if (request.key_format != KeyFormat::kHex && !keys.empty() &&
      ShapeOfLine(keys[0].key) == LineShape::kHex) {
    Warn("the keys were taken as they stand, but the first looks like " +
         std::string(DescribeLineShape(LineShape::kHex)));
  }
  if (request.keys_path) {
    KeyReader reader(*request.keys_path, request.key_format);
    for (std::string_view key; reader.Next(key);) {
      keys.push_back({std::string(key)});
    }
    if (keys.empty()) throw Error(reader.name() + ": has no keys");
  }
  if (keys.empty()) {
    throw Error("no keys to probe: name some, or a file of them with --keys");
  }
  return keys;
}

void CheckFamilyExists(const std::string& family,
                       const std::set<std::string>& known) {
  if (known.empty() || known.count(family) > 0) return;
  throw Error(fmt::format("--column-family: there is no \"{}\", only {}",
                          family, ListSome({known.begin(), known.end()}, 20)));
}

}  // namespace

ExitCode RunInspect(const CommandArguments& request) {
  if (request.html_path) CheckHtmlPath(*request.html_path, request);
  ReadLog log;
  std::vector<std::string> paths = request.paths;
  const FilterFiles filter_files = TakeFilterFiles(paths, log.problems);
  const std::vector<SourceReport> reports =
      InspectAll(FindLocations(paths, log), request, log);
  for (const FileReport* file : FilesOf(AllFamilies(reports))) {
    if (file->facts.order.known()) continue;
    log.problems.push_back(
        {file->file.path,
         UnknownComparator(file->facts.order,
                           "the filter is reported, but not which keys reach "
                           "it or whether it suits them")});
  }

  if (request.html_path) {
    WriteFile(*request.html_path,
              RenderHtml({reports, Diagnose(reports),
                          Advise(reports, request.memory_bytes),
                          filter_files.texts, log}));
    if (IsStandardOutput(*request.html_path)) return Conclude("", log, false);
  }
  if (request.json) {
    nlohmann::ordered_json json = InspectionJson(reports);
    for (const auto& file : filter_files.objects) json["files"].push_back(file);
    return Conclude(JsonDocument(std::move(json), log), log, false);
  }
  std::string text =
      reports.empty() ? "" : InspectionText(reports, log.coverage);
  for (const std::string& description : filter_files.texts) {
    text += (text.empty() ? "" : "\n") + description;
  }
  return Conclude(text, log, false);
}

ExitCode RunVerify(const CommandArguments& request) {
  ReadLog log;
  std::vector<FileVerdict> verdicts;
  ForEachSource(
      FindLocations(request.paths, log), request.comparators, log,
      [&](Source& source) { Verify(source, request.threads, verdicts, log); });
  const bool lost =
      std::any_of(verdicts.begin(), verdicts.end(),
                  [](const FileVerdict& file) { return file.lost > 0; });
  return Conclude(request.json ? JsonDocument(VerificationJson(verdicts), log)
                               : VerificationText(verdicts, log.coverage),
                  log, lost);
}

ExitCode RunProbe(const CommandArguments& request) {
  std::vector<KeyTrace> keys = KeysToProbe(request);
  ReadLog log;
  std::set<std::string> families;
  ForEachSource(FindLocations(request.paths, log), request.comparators, log,
                [&](Source& source) {
                  for (const auto& order : source.orders) {
                    families.insert(order.first);
                  }
                  Probe(source, request.family, keys, log);
                });
  if (request.family) CheckFamilyExists(*request.family, families);
  bool lost = false;
  for (const KeyTrace& trace : keys) {
    for (const FileAnswer& answer : trace.files) {
      lost |= answer.outcome == ProbeOutcome::kLost;
    }
  }
  return Conclude(request.json
                      ? JsonDocument(ProbingJson(keys), log)
                      : ProbingText(keys, request.key_format, log.coverage),
                  log, lost);
}

ExitCode RunDoctor(const CommandArguments& request) {
  ReadLog log;
  const Locations locations = FindDatabases(request, log);
  std::optional<OptionsFile> named;
  if (request.options_path) named = ReadOptionsFile(*request.options_path);
  std::vector<SourceReport> reports;
  ForEachSource(locations, request.comparators, log, [&](Source& source) {
    if (named && UsesRocksDb(source.host)) {
      source.options =
          InPlaceOf(source.options.value_or(OptionsFile()), *named);
    }
    reports.push_back(Inspect(source, 0, request.block_cache_bytes, log));
  });
  const std::vector<Finding> findings = Diagnose(reports);
  return Conclude(request.json ? JsonDocument(FindingsJson(findings), log)
                               : FindingsText(findings, log.coverage),
                  log, CountWarnings(findings) > 0);
}

ExitCode RunAdvise(const CommandArguments& request) {
  ReadLog log;
  std::vector<SourceReport> reports;
  for (SourceReport& report :
       InspectAll(FindDatabases(request, log), request, log)) {
    if (report.live_files_known) {
      reports.push_back(std::move(report));
      continue;
    }
    log.coverage.files_read -= report.coverage.files_read;
    // Stray SST files beside the databases are no reason to fail.
    const bool is_stray =
        log.coverage.databases > 0 && !IsDatabaseDirectory(report.directory);
    if (is_stray) log.coverage.files -= report.coverage.files;
    (is_stray ? log.warnings : log.problems)
        .push_back(
            {report.directory,
             std::string("advice needs the level of each live file, and so ") +
                 (report.host == Host::kFlink || report.host == Host::kSpark
                      ? "a running task's working directory"
                      : "the database's CURRENT and MANIFEST files")});
  }
  const std::vector<FamilyAdvice> advice =
      Advise(reports, request.memory_bytes);
  return Conclude(request.json ? JsonDocument(AdviceJson(advice), log)
                               : AdviceText(reports, advice, log.coverage),
                  log, false);
}

}  // namespace trommel::tools::sst
