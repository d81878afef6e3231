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

using Names = std::vector<std::string>;

void WarnOfUnequalMemory(const SceneReport& report) {
  const double wanted = report.scene.bits_per_key;
  for (const Outcome& outcome : report.outcomes) {
    if (outcome.policy().has_filter() && !outcome.contender.row_filter &&
        std::abs(outcome.bits_per_key / wanted - 1) > 0.05) {
      tools::Warn(fmt::format(
          "{} stores {:.2f} bits per key, but the limit is for --bits-per-key "
          "{:g}",
          LabelOf(report.scene, outcome), outcome.bits_per_key, wanted));
    }
  }
}

// Runs what the flags ask for, and prints it.
class Command {
 public:
  Command(const CLI::App& app, const Request& request)
      : app_(app), request_(request) {}

  tools::ExitCode Run() {
    if (!request_.headline) {
      Scenes();
    } else if (request_.scenes.empty()) {
      Headline();
    } else {
      Compare(Parse(request_.scenes));
    }
    tools::Print(request_.json ? json_.dump(2) + "\n" : text_ + runs_);
    tools::FlushOutput();
    if (request_.svg_path) tools::WriteFile(*request_.svg_path, chart_);
    return code_;
  }

 private:
  // Reads every scene's words before any is played.
  std::vector<Scene> Parse(const Names& names) const {
    std::vector<Scene> scenes;
    scenes.reserve(names.size());
    for (const std::string& name : names) {
      scenes.push_back(SceneOf(app_, request_, name));
    }
    return scenes;
  }

  bool Has(const char* flag) const { return app_.count(flag) != 0; }

  // Fails the run if any lookup had a wrong result.
  void Judge(const Scene& scene, const Outcome& outcome) {
    const WrongAnswers& wrong = outcome.wrong;
    if (wrong.lost_keys == 0 && wrong.wrong_answers == 0) return;
    tools::ReportError(fmt::format(
        "{} lost {} keys, and gave {} other wrong answers",
        LabelOf(scene, outcome), wrong.lost_keys, wrong.wrong_answers));
    code_ = tools::ExitCode::kFinding;
  }

  void Note(const SceneReport& report) {
    for (const Outcome& outcome : report.outcomes) Judge(report.scene, outcome);
    if (request_.verbose) runs_ += RunsText(report);
  }

  std::vector<SceneReport> RunAll(const std::vector<Scene>& scenes) {
    std::vector<SceneReport> reports;
    reports.reserve(scenes.size());
    for (const Scene& scene : scenes)
      Note(reports.emplace_back(RunScene(scene)));
    return reports;
  }

  void Scenes() {
    const std::vector<SceneReport> reports = RunAll(Parse(
        request_.scenes.empty() ? Names{request_.pressure ? "pressure" : "tree"}
                                : request_.scenes));
    const Scene& first = reports.front().scene;
    if (first.form == Scene::Form::kTree) WarnOfUnequalMemory(reports.front());
    json_ = SettingsJson(first);
    for (const SceneReport& report : reports) {
      if (first.form == Scene::Form::kGrowing) {
        json_["scenes"].push_back(ReportJson(report));
      } else {
        json_.update(ReportJson(report));
      }
    }
    text_ = ReportsText(reports);
    chart_ = ReportsChart(reports);
  }

  void Compare(std::vector<Scene> scenes) {
    std::vector<SceneReport> reports;
    for (Scene& scene : scenes) {
      // It takes about 13 loads, so they are small.
      if (!Has("--keys")) scene.keys = 425'000;
      if (!Has("--checkpoints")) scene.checkpoints = UINT32_MAX;
      const Comparison comparison = CompareAtEqualMemory(scene);
      Note(reports.emplace_back(comparison.equal_memory));
      json_.update(SettingsJson(reports.front().scene));
      json_["scenes"].push_back(ComparisonJson(comparison));
      text_ += ComparisonText(comparison);
      for (const auto& outcome : comparison.equal_reads) {
        if (outcome) Judge(scene, *outcome);
      }
    }
    chart_ = ReportsChart(reports);
  }

  void Headline() {
    std::vector<Scene> scenes =
        Parse({"one+lru=4", "one+lru=0.5", "five+lru=4", "five+lru=0.5"});
    const bool direct_io =
        WorkDir({request_.scene.workspace.parent}).HasDirectIo();
    if (!direct_io) {
      tools::Warn(
          "this file system has no direct I/O, so the lookups are not timed; "
          "give a --dir on a disk");
    }
    for (Scene& scene : scenes) {
      // Half the usual load ends within two minutes on two cores. Level 0 holds
      // up to three files: the checkpoints meet every depth, and two are left.
      if (!Has("--keys")) scene.keys = 1'000'000;
      if (!Has("--flushes")) scene.flushes = 202;
      if (!Has("--checkpoints")) scene.checkpoints = 8;
      scene.direct_io = direct_io;
    }
    const std::vector<SceneReport> reports = RunAll(scenes);
    // The JSON keeps the comparisons that its readers expect.
    if (request_.json) Compare(Parse({"plain", "skew+found"}));
    for (const SceneReport& report : reports) {
      json_["headline"].push_back(ReportJson(report));
    }
    text_ = HeadlineText(reports);
    chart_ = HeadlineChart(reports);
  }

  const CLI::App& app_;
  const Request& request_;
  Json json_ = Json::object();
  std::string text_;
  std::string runs_;
  std::string chart_;
  tools::ExitCode code_ = tools::ExitCode::kSuccess;
};

void Define(CLI::App& app, Request& request) {
  AddFlags(app, request);
  tools::SetExamples(
      app,
      "trommel-bench --headline --svg reads.svg\n"
      "trommel-bench --scene cached+skew+found+restart --policy trommel:4\n"
      "trommel-bench --scene five+lru=1 --policy trommel:fit\n"
      "trommel-bench --pressure --svg cache.svg\n"
      "trommel-bench --keys-file keys.txt --workload multiget --json");
  tools::SetAction(app, [&] {
    CheckRequest(request);
    return Command(app, request).Run();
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
