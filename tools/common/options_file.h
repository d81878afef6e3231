// RocksDB's OPTIONS files, read as text.
//
// RocksDB's own loader refuses the options of other versions, silently drops a
// policy that it cannot create, and turns off settings that contradict others.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace trommel::tools {

struct OptionsLine {
  // As it stands in the file.
  std::string text;
  // For the line [CFOptions "users"], "CFOptions" and "users".
  std::string heading = {};
  std::optional<std::string> family = {};
  // For the line name=value, without escapes or a comment.
  std::string name = {};
  std::string value = {};
};

std::vector<OptionsLine> ParseOptionsLines(const std::string& text);

// The newest OPTIONS file in a database's directory.
std::optional<std::string> LatestOptionsPath(const std::string& directory);

}  // namespace trommel::tools
