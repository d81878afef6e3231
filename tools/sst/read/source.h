// The SST files of one database, as they were at one moment.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/read/family_options.h"
#include "tools/sst/read/host.h"
#include "tools/sst/read/info_log.h"
#include "tools/sst/read/live_files.h"
#include "tools/sst/read/locations.h"
#include "tools/sst/read/read_log.h"
#include "tools/sst/read/table_file.h"

namespace trommel::tools::sst {

struct SourceFile {
  std::string path;
  // Known for a database's live files.
  std::optional<Placement> placement = {};
};

// A directory, or all the files that were named one by one.
struct Source {
  // Opens files[index] for `use`, once. A failure of either becomes a problem,
  // and the result is then false. Threads may share a source, but not a log.
  bool WithTable(size_t index, ReadLog& log,
                 const std::function<void(TableFile&)>& use);

  // Empty for files that were named one by one.
  std::string directory;
  bool live_files_known = false;
  Host host = Host::kRocksDb;
  InfoLog info_log;
  std::vector<SourceFile> files;
  // In step with the live files. A file that is held open can still be read
  // after a compaction has removed it.
  std::vector<FileDescriptor> held;
  // By column family, if the live files are known.
  std::map<std::string, KeyOrder> orders;
  std::optional<OptionsFile> options;
  DeclaredComparators declared;
};

// Opens each source just before its turn, so that one database's files are held
// at a time. Databases come first.
void ForEachSource(const Locations& locations,
                   const DeclaredComparators& declared, ReadLog& log,
                   const std::function<void(Source&)>& use);

}  // namespace trommel::tools::sst
