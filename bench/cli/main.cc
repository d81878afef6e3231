// trommel-bench: runs the benchmark that the flags choose, and prints it.

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <vector>

#include "bench/cli/flags.h"
#include "bench/cli/render.h"
#include "tools/common/command_line.h"
#include "tools/common/console.h"
#include "tools/common/output_file.h"

namespace trommel::bench {
namespace {

void WarnOfUnequalMemory(const Report& report) {
  const double wanted = report.settings.bits_per_key;
  for (const Outcome& outcome : report.outcomes) {
    const Contender& contender = outcome.contender;
    const double stored = outcome.tree.Total().bits_per_key();
    if (contender.policy.has_filter() && !contender.row_filter &&
        std::abs(stored / wanted - 1) > 0.05) {
      tools::Warn(fmt::format(
          "{} stores {:.2f} bits per key, but the limit is for --bits-per-key "
          "{:g}",
          outcome.label, stored, wanted));
    }
  }
}

// Prints the reports, and fails the run if any lookup had a wrong result.
class Output {
 public:
  explicit Output(const Request& request) : request_(request) {}

  template <typename AnyReport>
  void Print(const AnyReport& report) const {
    tools::Print(request_.json ? RenderJson(report)
                               : RenderText(report, request_.verbose));
    tools::FlushOutput();
    if (request_.svg_path) {
      tools::WriteFile(*request_.svg_path, RenderChart(report));
    }
  }

  void Judge(const std::string& label, const WrongAnswers& wrong) {
    if (wrong.lost_keys == 0 && wrong.wrong_answers == 0) return;
    tools::ReportError(
        fmt::format("{} lost {} keys, and gave {} other wrong answers", label,
                    wrong.lost_keys, wrong.wrong_answers));
    code_ = tools::ExitCode::kFinding;
  }

  void Judge(const SceneReport& report) {
    for (const SceneOutcome& outcome : report.outcomes) {
      Judge(outcome.policy.name, {outcome.lost_keys});
    }
  }

  tools::ExitCode code() const { return code_; }

 private:
  const Request& request_;
  tools::ExitCode code_ = tools::ExitCode::kSuccess;
};

// Each benchmark has a default load of its own, which the flags override.
Settings WithGivenLoad(Settings settings, const CLI::App& app,
                       const Settings& given) {
  if (app.count("--keys") != 0) settings.keys = given.keys;
  if (app.count("--flushes") != 0) settings.flushes = given.flushes;
  if (app.count("--checkpoints") != 0) settings.checkpoints = given.checkpoints;
  return settings;
}

// Reads every scene's words before any is played.
std::vector<Settings> ScenesOf(const CLI::App& app, const Request& request) {
  std::vector<std::string> names = request.scenes;
  if (names.empty()) names = {"plain", "skew+found"};
  if (names.size() > 1 && request.settings.keys_file == "-") {
    throw tools::Error(
        "--keys-file: standard input serves one --scene only; give a file");
  }
  const auto settings_of = request.headline ? HeadlineSettings : SceneSettings;
  std::vector<Settings> scenes;
  scenes.reserve(names.size());
  for (const std::string& words : names) {
    scenes.push_back(WithGivenLoad(settings_of(words, request.settings), app,
                                   request.settings));
  }
  return scenes;
}

tools::ExitCode Run(const CLI::App& app, const Request& request) {
  Output output(request);
  if (request.headline) {
    std::vector<Headline> headlines;
    for (const Settings& scene : ScenesOf(app, request)) {
      headlines.push_back(RunHeadline(scene));
      output.Judge(headlines.back().equal_memory);
      for (const auto& outcome : headlines.back().equal_reads) {
        if (outcome) output.Judge(outcome->policy.name, {outcome->lost_keys});
      }
    }
    output.Print(headlines);
  } else if (!request.scenes.empty()) {
    std::vector<SceneReport> reports;
    for (const Settings& scene : ScenesOf(app, request)) {
      reports.push_back(RunScene(scene));
      output.Judge(reports.back());
    }
    output.Print(reports);
  } else if (request.pressure) {
    const PressureReport report = RunPressure(WithGivenLoad(
        PressureSettings(request.settings), app, request.settings));
    output.Print(report);
    for (const PressureOutcome& outcome : report.outcomes) {
      output.Judge(outcome.policy.name, outcome.wrong);
    }
  } else {
    const Report report = RunBenchmark(request.settings);
    output.Print(report);
    WarnOfUnequalMemory(report);
    for (const Outcome& outcome : report.outcomes) {
      output.Judge(outcome.label, outcome.wrong);
    }
  }
  return output.code();
}

void Define(CLI::App& app, Request& request) {
  AddFlags(app, request);
  tools::SetExamples(
      app,
      "trommel-bench --headline --svg reads.svg\n"
      "trommel-bench --scene cached+skew+found+restart --policy trommel:4\n"
      "trommel-bench --pressure --svg cache.svg\n"
      "trommel-bench --keys-file keys.txt --workload multiget --json");
  tools::SetAction(app, [&] {
    CheckRequest(app, request);
    return Run(app, request);
  });
}

}  // namespace
}  // namespace trommel::bench

int main(int argc, char** argv) {
  trommel::bench::Request request;
  return trommel::tools::RunCommandLine(
      "trommel-bench",
      "Counts the disk reads that each filter policy avoids, in a real RocksDB",
      argc, argv, [&](CLI::App& app) { trommel::bench::Define(app, request); });
}
