// Whole files, for the tests of the commands.
#pragma once

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <string>

namespace trommel::test {

inline std::string GetFile(const std::string& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

// Returns `path`.
inline std::string PutFile(const std::string& path,
                           const std::string& contents) {
  std::ofstream(path, std::ios::binary) << contents;
  return path;
}

inline std::set<std::string> NamesIn(const std::string& directory) {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(directory)) {
    names.insert(entry.path().filename());
  }
  return names;
}

}  // namespace trommel::test
