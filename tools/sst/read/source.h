// From the paths that a user gives to the SST files to read.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/read/live_files.h"
#include "tools/sst/read/options_file.h"
#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {

struct SourceFile {
  std::string path;
  // Known for a database's live files.
  std::optional<Placement> placement = {};
};

// A directory, or all the files that were named one by one.
struct Source {
  // Empty for the latter.
  std::string directory;
  bool live_files_known = false;
  std::vector<SourceFile> files;
  // By column family, if the live files are known.
  std::map<std::string, std::string> comparators;
  std::optional<OptionsFile> options;
  // What could not be learned about the directory, and what is done instead.
  std::vector<std::string> warnings;
};

// Why a path was left out of a report, or is in it only in part.
struct Problem {
  std::string path;
  std::string message;
};

// A directory that cannot be listed, or has neither a database nor SST files,
// becomes a problem.
std::vector<Source> OpenPaths(const std::vector<std::string>& paths,
                              std::vector<Problem>& problems);

// Opens the file for `use`. A failure of either becomes a problem.
void WithTable(const SourceFile& file, TableFile::Access access,
               std::vector<Problem>& problems,
               const std::function<void(TableFile&)>& use);

// "unknown comparator NAME, so " and the consequence.
std::string UnknownComparator(const KeyOrder& order,
                              std::string_view consequence);

}  // namespace trommel::tools::sst
