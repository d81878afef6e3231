// The files that a database's MANIFEST lists as live.
//
// RocksDB replays a MANIFEST only to open the database, which needs the real
// comparators, and even read-only replays the logs and deletes trash files.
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
  uint64_t bytes = 0;
  // These order level 0. Older releases record no epoch.
  uint64_t epoch = 0;
  uint64_t largest_sequence = 0;
  Placement placement;
};

struct LiveFiles {
  // The comparator's name for each column family, empty ones too.
  std::map<std::string, std::string> comparators;
  // By column family and level; in level 0, newest first.
  std::vector<LiveFile> files;
  bool has_rocksdb_fields = false;
};

// Reads only CURRENT and the MANIFEST, and takes no lock. Throws Error.
LiveFiles ReadLiveFiles(const std::string& directory);

}  // namespace trommel::tools::sst
