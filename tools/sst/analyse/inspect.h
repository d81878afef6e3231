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
  // Of those, the ones whose file must first be opened again.
  double reopens = 0;
  // Unknown if a foreign filter may be in use.
  std::optional<double> wasted_reads;
};

struct LevelReport {
  int level = 0;
  Totals totals;
  std::optional<double> wasted_reads;
};

struct FamilyReport {
  bool is_empty() const { return files.empty() && unread_files == 0; }
  // Missing keys are taken to come in proportion to this.
  double Traffic() const { return is_bookkeeping ? 0 : totals.figures.keys; }
  bool FiltersMatter() const { return !is_too_small && !is_bookkeeping; }
  // Whether its options put any file's filter where the cache can evict it.
  bool HasEvictableFilters() const;

  std::string name;
  KeyOrder order;
  std::optional<FamilyOptions> options;
  std::vector<FileReport> files;
  Totals totals;
  std::optional<BlockCache> cache;
  // A few blocks, beside a family that holds the real data or is meant to.
  bool is_too_small = false;
  // The host's own, in which it looks up no missing keys.
  bool is_bookkeeping = false;

  // The rest needs the live files. Every figure leaves out the unread ones.
  uint64_t unread_files = 0;
  // In the order of a lookup.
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
  Host host = Host::kRocksDb;
  std::optional<RocksDbVersion> rocksdb_version;
  Coverage coverage;
  std::vector<FamilyReport> families;
};

// About 30 million in all, so that the time hardly depends on the file count.
uint64_t DefaultProbesPerFile(const Locations& locations);

// Holds one file's filter at a time. `cache_bytes` replaces the size of the
// block caches that the info log gives, with one cache for the whole source.
SourceReport Inspect(Source& source, uint64_t probes_per_file,
                     std::optional<uint64_t> cache_bytes, ReadLog& log);

// Per missing key, with each column family weighted by its keys. Unknown if
// that of any family with files is.
std::optional<double> MeanWastedReads(
    const std::vector<const FamilyReport*>& families);

std::vector<const FamilyReport*> FamiliesOf(const SourceReport& report);
std::vector<const FamilyReport*> AllFamilies(
    const std::vector<SourceReport>& reports);
std::vector<const FileReport*> FilesOf(
    const std::vector<const FamilyReport*>& families);

}  // namespace trommel::tools::sst
