#include "bench/db_bench/options_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "bench/db_bench/outputs.h"
#include "tools/common/error.h"
#include "tools/common/options_file.h"

namespace trommel::bench {
namespace {

using tools::OptionsLine;
using tools::ParseOptionsLines;

constexpr char kListener[] = "trommel";

// From the line "listeners={A:B}".
std::vector<std::string> Listeners(const std::string& options) {
  std::vector<std::string> names;
  for (const OptionsLine& line : ParseOptionsLines(options)) {
    if (line.name != "listeners") continue;
    std::string list = line.value;
    if (!list.empty() && list.front() == '{') {
      list = list.substr(1, list.size() - 2);
    }
    std::istringstream stream(list);
    for (std::string name; std::getline(stream, name, ':');) {
      names.push_back(name);
    }
  }
  return names;
}

// Sets an option in each section with this heading. An empty value removes it.
std::string WithOption(const std::string& options, const std::string& heading,
                       const std::string& name, const std::string& value) {
  std::string edited;
  for (const OptionsLine& line : ParseOptionsLines(options)) {
    if (line.name == name) continue;
    edited += line.text + "\n";
    if (line.heading == heading && !value.empty()) {
      edited += fmt::format("  {}={}\n", name, value);
    }
  }
  return edited;
}

}  // namespace

std::string ReadLatestOptions(const std::string& database_path) {
  const std::optional<std::string> path =
      tools::LatestOptionsPath(database_path);
  if (!path) {
    throw tools::Error(
        "db_bench made no database; check --db-bench and the flags for it");
  }
  return ReadText(*path);
}

std::string WithFilterPolicy(const std::string& options,
                             const std::string& policy) {
  const std::string heading = "TableOptions/BlockBasedTable";
  if (options.find("[" + heading) == std::string::npos) {
    throw tools::Error(
        "only block-based tables take a filter policy; leave out the flag "
        "that chooses another format");
  }
  return WithOption(options, heading, "filter_policy",
                    policy.empty() ? "nullptr" : policy);
}

std::string WithListener(const std::string& options, bool wanted) {
  std::string list = wanted ? kListener : "";
  for (const std::string& name : Listeners(options)) {
    if (name != kListener) list += (list.empty() ? "" : ":") + name;
  }
  return WithOption(options, "DBOptions", "listeners", list);
}

bool HasListener(const std::string& options) {
  const std::vector<std::string> names = Listeners(options);
  return std::find(names.begin(), names.end(), kListener) != names.end();
}

std::string WithoutDirectories(std::string options) {
  for (const char* name : {"wal_dir", "db_log_dir", "db_paths", "cf_paths"}) {
    options = WithOption(options, "", name, "");
  }
  return options;
}

std::vector<std::string> LostOptions(const std::string& wanted,
                                     const std::string& actual) {
  std::set<std::pair<std::string, std::string>> seen;
  for (const OptionsLine& line : ParseOptionsLines(actual)) {
    seen.emplace(line.name, line.value);
  }
  std::vector<std::string> lost;
  for (const OptionsLine& line : ParseOptionsLines(wanted)) {
    if (!line.name.empty() && line.name != "filter_policy" &&
        line.name != "listeners" &&
        seen.emplace(line.name, line.value).second) {
      lost.push_back(line.name + "=" + line.value);
    }
  }
  return lost;
}

}  // namespace trommel::bench
