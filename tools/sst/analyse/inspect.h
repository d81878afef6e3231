// What the filters of some files, or of a database, are and do.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/sst/analyse/file_report.h"
#include "tools/sst/read/source.h"

namespace trommel::tools::sst {

// A level, or one file of level 0. Reads are per missing key.
struct RunReport {
  int level = 0;
  // Indexes into the family's files.
  std::vector<size_t> files;
  double lookups = 1;
  // Unknown if a foreign filter may be in use.
  std::optional<double> wasted_reads;
};

struct LevelReport {
  int level = 0;
  Totals totals;
  std::optional<double> wasted_reads;
};

struct FamilyReport {
  std::string name;
  std::string comparator;
  std::optional<FamilyOptions> options;
  std::vector<FileReport> files;
  Totals totals;

  // The rest needs the live files. Runs are in the order of a lookup.
  std::vector<RunReport> runs;
  std::vector<LevelReport> levels;
  std::optional<double> wasted_reads;
  // The fewest reads that filters of the same total size could waste.
  std::optional<double> limit;
};

struct SourceReport {
  // Empty for files that were named one by one.
  std::string directory;
  bool live_files_known = false;
  std::vector<FamilyReport> families;
};

// About 30 million in all, so that the time hardly depends on the file count.
uint64_t DefaultProbesPerFile(const std::vector<Source>& sources);

// Reads no data blocks, and holds one file's filter at a time.
SourceReport Inspect(const Source& source, uint64_t probes_per_file,
                     std::vector<Problem>& problems);

std::vector<const FileReport*> AllFiles(
    const std::vector<SourceReport>& reports);

}  // namespace trommel::tools::sst
