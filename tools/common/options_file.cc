#include "tools/common/options_file.h"

#include <filesystem>
#include <sstream>
#include <string_view>
#include <utility>

namespace trommel::tools {
namespace {

std::string WithoutBlanks(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r";
  const size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return "";
  return std::string(
      text.substr(first, text.find_last_not_of(kSpace) - first + 1));
}

// Drops a comment, and undoes backslash escapes.
std::string UnescapedOption(std::string_view line) {
  std::string text;
  for (size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    if (line[i] != '\\' || i + 1 == line.size()) {
      text += line[i];
      continue;
    }
    const char escaped = line[++i];
    text += escaped == 'n' ? '\n' : escaped == 'r' ? '\r' : escaped;
  }
  return text;
}

OptionsLine ParseOptionsLine(const std::string& text) {
  OptionsLine line{text};
  const std::string bare = WithoutBlanks(UnescapedOption(text));
  if (bare.rfind('[', 0) == 0) {
    line.heading = bare.substr(1, bare.find_first_of(" \"]") - 1);
    const size_t open = bare.find('"');
    const size_t close = bare.rfind('"');
    if (open != close) line.family = bare.substr(open + 1, close - open - 1);
  } else if (const size_t equals = bare.find('=');
             equals != std::string::npos) {
    line.name = WithoutBlanks(bare.substr(0, equals));
    line.value = WithoutBlanks(bare.substr(equals + 1));
  }
  return line;
}

}  // namespace

std::vector<OptionsLine> ParseOptionsLines(const std::string& text) {
  std::vector<OptionsLine> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) {
    lines.push_back(ParseOptionsLine(line));
  }
  return lines;
}

std::optional<std::string> LatestOptionsPath(const std::string& directory) {
  constexpr std::string_view kPrefix = "OPTIONS-";
  std::string latest;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(directory, error), end;
       !error && entry != end; entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.rfind(kPrefix, 0) == 0 &&
        name.find_first_not_of("0123456789", kPrefix.size()) ==
            std::string::npos &&
        std::pair(name.size(), name) > std::pair(latest.size(), latest)) {
      latest = name;
    }
  }
  if (latest.empty()) return std::nullopt;
  return (std::filesystem::path(directory) / latest).string();
}

}  // namespace trommel::tools
