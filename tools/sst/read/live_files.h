// The files that a database's MANIFEST lists as live.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace trommel::tools::sst {

struct Placement {
  std::string family;
  int level = 0;
  // As stored: with their timestamps.
  std::string smallest_key;
  std::string largest_key;
};

struct LiveFile {
  uint64_t number = 0;
  Placement placement;
};

struct LiveFiles {
  // The comparator's name for each column family, empty ones too.
  std::map<std::string, std::string> comparators;
  // By column family and level; in level 0, newest first.
  std::vector<LiveFile> files;
};

// Reads only CURRENT and the MANIFEST, takes no lock and writes nothing.
// `likely_comparators` saves a pass over the MANIFEST for each column family
// that it names. Throws Error.
LiveFiles ReadLiveFiles(
    const std::string& directory,
    const std::map<std::string, std::string>& likely_comparators);

}  // namespace trommel::tools::sst
