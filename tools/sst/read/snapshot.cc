// RocksDB deletes a file only after the MANIFEST has stopped listing it. So if
// a listed file is not found, the MANIFEST is read again: either the file has
// been replaced, or it is really missing. Files that are already open stay
// open, so each round has only the newest few to catch.
#include "tools/sst/read/snapshot.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <utility>

#include "tools/sst/read/block_file.h"

namespace trommel::tools::sst {
namespace {

// Raises the process's limit as far as it may.
uint64_t SpareDescriptors() {
  // Enough for the most threads that `verify` can have.
  constexpr uint64_t kReserved = 300;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return 0;
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  return limit.rlim_cur - std::min<uint64_t>(kReserved, limit.rlim_cur / 2);
}

class TableFinder {
 public:
  TableFinder(const Location& database, const std::vector<Location>& others,
              const InfoLog& log)
      : database_(database),
        others_(others),
        likely_(LikelyTableDirectories(database.directory, log.directories)) {}

  std::string UsualPath(uint64_t number) const {
    const auto found = database_.backed_up.find(number);
    return found != database_.backed_up.end()
               ? found->second
               : PathIn(database_.directory, number, "sst");
  }

  std::optional<std::string> Find(const LiveFile& file) const {
    std::error_code error;
    for (const std::string& path :
         {UsualPath(file.number),
          PathIn(database_.directory, file.number, "ldb")}) {
      if (std::filesystem::exists(path, error) || error) return path;
    }
    // Elsewhere, a file of this number may be another database's.
    const auto has_it = [&](const std::string& directory) {
      return std::filesystem::file_size(PathIn(directory, file.number, "sst"),
                                        error) == file.bytes;
    };
    for (const Location& other : others_) {
      if (has_it(other.directory)) {
        return PathIn(other.directory, file.number, "sst");
      }
    }
    const auto found = std::find_if(likely_.begin(), likely_.end(), has_it);
    if (found == likely_.end()) return std::nullopt;
    return PathIn(*found, file.number, "sst");
  }

 private:
  static std::string PathIn(const std::string& directory, uint64_t number,
                            std::string_view extension) {
    return std::filesystem::path(directory) /
           fmt::format("{:06}.{}", number, extension);
  }

  const Location& database_;
  const std::vector<Location>& others_;
  const std::vector<std::string> likely_;
};

// Brings `snapshot.tables` in line with `snapshot.live`, and returns the
// numbers of the files that were not found.
std::set<uint64_t> HoldTables(const TableFinder& finder, Snapshot& snapshot) {
  static const uint64_t spare_descriptors = SpareDescriptors();
  // The newest files are the likeliest to be removed.
  std::map<uint64_t, const LiveFile*, std::greater<>> newest_first;
  for (const LiveFile& file : snapshot.live.files) {
    newest_first[file.number] = &file;
  }
  std::map<uint64_t, HeldTable> earlier = std::exchange(snapshot.tables, {});
  std::set<uint64_t> missing;
  for (const auto& [number, file] : newest_first) {
    HeldTable& table = snapshot.tables[number] = std::move(earlier[number]);
    if (table.file.is_open()) continue;
    const std::optional<std::string> path = finder.Find(*file);
    table.path = path.value_or(finder.UsualPath(number));
    const bool holds = snapshot.tables.size() <= spare_descriptors;
    if (path && holds) table.file = OpenForReading(*path);
    if (!path || (holds && !table.file.is_open())) missing.insert(number);
  }
  return missing;
}

}  // namespace

Snapshot TakeSnapshot(const Location& database,
                      const std::vector<Location>& other_directories,
                      const InfoLog& log) {
  constexpr int kMostRounds = 1000;
  const TableFinder finder(database, other_directories, log);
  Snapshot snapshot;
  std::set<uint64_t> missing;
  for (int round = 0; round < kMostRounds; ++round) {
    snapshot.live = ReadLiveFiles(database.directory);
    const std::set<uint64_t> missed_before =
        std::exchange(missing, HoldTables(finder, snapshot));
    if (std::includes(missed_before.begin(), missed_before.end(),
                      missing.begin(), missing.end())) {
      break;
    }
  }
  return snapshot;
}

}  // namespace trommel::tools::sst
