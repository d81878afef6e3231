#include "tools/sst/read/read_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/common/units.h"

namespace trommel::tools::sst {

std::vector<std::string> OneLinePerCause(const std::vector<Problem>& problems) {
  std::vector<std::string> lines;
  std::map<std::string, std::vector<std::string>> paths;
  for (const Problem& problem : problems) {
    std::vector<std::string>& alike = paths[problem.message];
    if (alike.empty()) lines.push_back(problem.message);
    alike.push_back(problem.path);
  }
  for (std::string& line : lines) {
    line = fmt::format("{}: {}", ListSome(paths[line], 2), line);
  }
  return lines;
}

std::string ListSome(const std::vector<std::string>& names, size_t most) {
  const size_t shown = std::min(names.size(), most);
  std::string text;
  for (size_t i = 0; i < shown; ++i) {
    text += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + names[i];
  }
  if (shown == names.size()) return text;
  return fmt::format("{} and {} more", text, FormatCount(names.size() - shown));
}

}  // namespace trommel::tools::sst
