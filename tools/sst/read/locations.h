// Finds the databases, backups and SST files at or below the paths that a user
// gives.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tools/sst/read/read_log.h"

namespace trommel::tools::sst {

struct Location {
  std::string directory;
  // The SST files in it when it was found, sorted.
  std::vector<std::string> tables;
  // For a backup, the path of each SST file by its number.
  std::map<uint64_t, std::string> backed_up = {};
};

struct Locations {
  uint64_t CountTables() const;

  // Directories with a CURRENT file.
  std::vector<Location> databases;
  // Directories with SST files and no CURRENT file.
  std::vector<Location> others;
  // Paths that are not directories.
  std::vector<std::string> files;
};

// A path that yields nothing becomes a problem. Nothing is found twice, and
// nothing inside a database's directory counts as another database.
Locations FindLocations(const std::vector<std::string>& paths, ReadLog& log);

// The directories that a database's info log gives for its db_paths, and those
// inside its own. The MANIFEST and the OPTIONS file record none of them.
std::vector<std::string> LikelyTableDirectories(
    const std::string& database, const std::vector<std::string>& logged);

bool IsDatabaseDirectory(const std::string& directory);

}  // namespace trommel::tools::sst
