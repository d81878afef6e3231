#include "tools/sst/commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "tools/common/console.h"
#include "tools/common/hex.h"
#include "tools/common/output_file.h"
#include "tools/filters/describe.h"
#include "tools/sst/render/html.h"
#include "tools/sst/render/json.h"
#include "tools/sst/render/text.h"

namespace trommel::tools::sst {
namespace {

std::vector<Source> OpenAndWarn(const std::vector<std::string>& paths,
                                std::vector<Problem>& problems) {
  std::vector<Source> sources = OpenPaths(paths, problems);
  for (const Source& source : sources) {
    for (const std::string& warning : source.warnings) Warn(warning);
  }
  return sources;
}

// For the commands that judge a database as a whole.
Source OpenDatabase(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) {
    throw Error(fmt::format("{}: {}; name a database's directory", path,
                            error ? error.message() : "not a directory"));
  }
  std::vector<Problem> problems;
  std::vector<Source> sources = OpenAndWarn({path}, problems);
  if (sources.empty()) throw Error(path + ": " + problems.front().message);
  return std::move(sources.front());
}

// The problems come last, where they are seen.
ExitCode Conclude(const std::string& output,
                  const std::vector<Problem>& problems, bool found_fault) {
  Print(output);
  FlushOutput();
  for (const Problem& problem : problems) {
    ReportError(problem.path + ": " + problem.message);
  }
  if (!problems.empty()) return ExitCode::kError;
  return found_fault ? ExitCode::kFinding : ExitCode::kSuccess;
}

void CheckHtmlPath(const std::string& path, const Request& request) {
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
  if (names_an_input || replaces_database_file || page.extension() == ".sst") {
    throw Error(fmt::format(
        "--html: {} is an input or a database's file; name another, such as "
        "report.html",
        path));
  }
  CheckWritable(path);
}

Page PageFor(const std::vector<SourceReport>& reports, const Request& request) {
  Page page;
  for (const SourceReport& report : reports) {
    PageSection& section = page.sections.emplace_back(PageSection{&report});
    if (!report.directory.empty()) {
      section.findings = Diagnose(report, request.block_cache_bytes);
    }
    if (report.live_files_known) {
      section.advice = Advise(report, request.memory_bytes);
    }
  }
  return page;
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
    if (!IsFilterFile(path)) {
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

std::vector<KeyTrace> KeysToProbe(const Request& request) {
  std::vector<KeyTrace> keys;
  for (const std::string& argument : request.keys) {
    const std::optional<std::string> key =
        request.key_format == KeyFormat::kHex ? DecodeHex(argument) : argument;
    if (!key) {
      throw Error(fmt::format(
          "--hex: \"{}\" is not pairs of hexadecimal digits", argument));
    }
    keys.push_back({*key, {}});
  }
  if (request.keys_path) {
    KeyReader reader(*request.keys_path, request.key_format);
    for (std::string_view key; reader.Next(key);) {
      keys.push_back({std::string(key), {}});
    }
    if (keys.empty()) throw Error(reader.name() + ": has no keys");
  }
  if (keys.empty()) {
    throw Error("no keys to probe: name some, or a file of them with --keys");
  }
  return keys;
}

}  // namespace

ExitCode RunInspect(const Request& request) {
  if (request.html_path) CheckHtmlPath(*request.html_path, request);
  std::vector<Problem> problems;
  std::vector<std::string> paths = request.paths;
  const FilterFiles filter_files = TakeFilterFiles(paths, problems);
  const std::vector<Source> sources = OpenAndWarn(paths, problems);
  const uint64_t probes =
      request.probes_per_file.value_or(DefaultProbesPerFile(sources));
  std::vector<SourceReport> reports;
  reports.reserve(sources.size());
  for (const Source& source : sources) {
    reports.push_back(Inspect(source, probes, problems));
  }
  for (const FileReport* file : AllFiles(reports)) {
    if (file->facts.order.known()) continue;
    problems.push_back(
        {file->file.path,
         UnknownComparator(file->facts.order,
                           "its filter is reported, but not which keys reach "
                           "it or whether it suits them")});
  }

  if (request.html_path) {
    Page page = PageFor(reports, request);
    page.filter_files = filter_files.texts;
    page.problems = problems;
    WriteFile(*request.html_path, RenderHtml(page));
    if (IsStandardOutput(*request.html_path)) {
      return Conclude("", problems, false);
    }
  }
  if (request.json) {
    nlohmann::ordered_json json = InspectionJson(reports);
    for (const auto& file : filter_files.objects) json["files"].push_back(file);
    return Conclude(JsonDocument(std::move(json), problems), problems, false);
  }
  std::string text = InspectionText(reports);
  for (const std::string& description : filter_files.texts) {
    text += (text.empty() ? "" : "\n") + description;
  }
  return Conclude(text, problems, false);
}

ExitCode RunVerify(const Request& request) {
  Verification verification;
  for (const Source& source :
       OpenAndWarn(request.paths, verification.problems)) {
    Verify(source, request.threads, verification);
  }
  const bool lost =
      std::any_of(verification.files.begin(), verification.files.end(),
                  [](const FileVerdict& file) { return file.lost > 0; });
  return Conclude(request.json ? JsonDocument(VerificationJson(verification),
                                              verification.problems)
                               : VerificationText(verification),
                  verification.problems, lost);
}

ExitCode RunProbe(const Request& request) {
  Probing probing{KeysToProbe(request), {}};
  for (const Source& source : OpenAndWarn(request.paths, probing.problems)) {
    Probe(source, request.family, probing);
  }
  bool lost = false;
  for (const KeyTrace& trace : probing.keys) {
    for (const FileAnswer& answer : trace.files) {
      lost |= answer.outcome == Outcome::kLost;
    }
  }
  return Conclude(request.json
                      ? JsonDocument(ProbingJson(probing), probing.problems)
                      : ProbingText(probing, request.key_format),
                  probing.problems, lost);
}

ExitCode RunDoctor(const Request& request) {
  Source source = OpenDatabase(request.paths.front());
  if (request.options_path) {
    source.options = ReadOptionsFile(*request.options_path);
  }
  std::vector<Problem> problems;
  const std::vector<Finding> findings =
      Diagnose(Inspect(source, 0, problems), request.block_cache_bytes);
  return Conclude(request.json ? JsonDocument(FindingsJson(findings), problems)
                               : FindingsText(findings, problems.size()),
                  problems, CountWarnings(findings) > 0);
}

ExitCode RunAdvise(const Request& request) {
  const Source source = OpenDatabase(request.paths.front());
  if (!source.live_files_known) {
    throw Error(fmt::format(
        "{}: advice needs the level of each live file, and so the database's "
        "CURRENT and MANIFEST files",
        source.directory));
  }
  std::vector<Problem> problems;
  const SourceReport report =
      Inspect(source, DefaultProbesPerFile({source}), problems);
  const std::vector<FamilyAdvice> advice = Advise(report, request.memory_bytes);
  return Conclude(request.json ? JsonDocument(AdviceJson(advice), problems)
                               : AdviceText(report, advice),
                  problems, false);
}

}  // namespace trommel::tools::sst
