// One consistent set of a database's files, taken while the database may run.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tools/common/file_descriptor.h"
#include "tools/sst/read/info_log.h"
#include "tools/sst/read/live_files.h"
#include "tools/sst/read/locations.h"

namespace trommel::tools::sst {

struct HeldTable {
  // Where it is, or where it should be.
  std::string path;
  // Not open if the file cannot be opened, or no descriptor could be spared.
  FileDescriptor file;
};

struct Snapshot {
  LiveFiles live;
  // For each live file, by its number.
  std::map<uint64_t, HeldTable> tables;
};

// A file that is not in the database's own directory is looked for in
// `other_directories` too. Throws Error if the MANIFEST cannot be read.
Snapshot TakeSnapshot(const Location& database,
                      const std::vector<Location>& other_directories,
                      const InfoLog& log);

}  // namespace trommel::tools::sst
