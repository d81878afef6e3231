#include "bench/db_bench/options_file.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "bench/db_bench/outputs.h"
#include "tools/common/error.h"

namespace trommel::bench {
namespace {

std::string OptionName(const std::string& line) {
  const size_t begin = line.find_first_not_of(" \t");
  if (begin == std::string::npos) return {};
  return line.substr(begin, line.find_first_of(" \t=", begin) - begin);
}

constexpr char kListener[] = "trommel";

// From the line "listeners={A:B}".
std::vector<std::string> Listeners(const std::string& options) {
  std::vector<std::string> names;
  for (const std::string& line : SplitLines(options)) {
    if (OptionName(line) != "listeners") continue;
    std::string list = line.substr(line.find('=') + 1);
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

}  // namespace

std::string ReadLatestOptions(const std::string& database_path) {
  const std::string prefix = "OPTIONS-";
  std::string latest;
  std::error_code ignored;
  for (const auto& entry :
       std::filesystem::directory_iterator(database_path, ignored)) {
    const std::string name = entry.path().filename();
    if (name.rfind(prefix, 0) == 0 && !entry.path().has_extension() &&
        std::pair(name.size(), name) > std::pair(latest.size(), latest)) {
      latest = name;
    }
  }
  if (latest.empty()) {
    throw tools::Error(
        "db_bench made no database; check --db-bench and the flags for it");
  }
  return ReadText(database_path + "/" + latest);
}

std::string WithFilterPolicy(const std::string& options,
                             const std::string& policy) {
  std::string edited;
  bool has_tables = false;
  for (const std::string& line : SplitLines(options)) {
    if (OptionName(line) == "filter_policy") continue;
    edited += line + "\n";
    if (OptionName(line) == "[TableOptions/BlockBasedTable") {
      edited += "  filter_policy=";
      edited += policy.empty() ? "nullptr" : policy;
      edited += "\n";
      has_tables = true;
    }
  }
  if (!has_tables) {
    throw tools::Error(
        "only block-based tables take a filter policy; leave out the flag "
        "that chooses another format");
  }
  return edited;
}

std::string WithListener(const std::string& options, bool wanted) {
  std::string list = wanted ? kListener : "";
  for (const std::string& name : Listeners(options)) {
    if (name != kListener) list += (list.empty() ? "" : ":") + name;
  }
  std::string edited;
  for (const std::string& line : SplitLines(options)) {
    if (OptionName(line) == "listeners") continue;
    edited += line + "\n";
    if (line == "[DBOptions]" && !list.empty()) {
      edited += "  listeners=" + list + "\n";
    }
  }
  return edited;
}

bool HasListener(const std::string& options) {
  const std::vector<std::string> names = Listeners(options);
  return std::find(names.begin(), names.end(), kListener) != names.end();
}

std::string WithoutDirectories(const std::string& options) {
  const std::set<std::string> directories = {"wal_dir", "db_log_dir",
                                             "db_paths", "cf_paths"};
  std::string edited;
  for (const std::string& line : SplitLines(options)) {
    if (directories.count(OptionName(line)) == 0) edited += line + "\n";
  }
  return edited;
}

std::vector<std::string> LostOptions(const std::string& wanted,
                                     const std::string& actual) {
  const std::vector<std::string> actual_lines = SplitLines(actual);
  std::set<std::string> seen(actual_lines.begin(), actual_lines.end());
  std::vector<std::string> lost;
  for (const std::string& line : SplitLines(wanted)) {
    if (line.find('=') != std::string::npos &&
        OptionName(line) != "filter_policy" &&
        OptionName(line) != "listeners" && seen.insert(line).second) {
      lost.push_back(line.substr(line.find_first_not_of(' ')));
    }
  }
  return lost;
}

}  // namespace trommel::bench
