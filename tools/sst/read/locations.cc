#include "tools/sst/read/locations.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <system_error>
#include <utility>

#include "plugin/sst/footer.h"

namespace trommel::tools::sst {
namespace {

namespace fs = std::filesystem;

struct Listing {
  std::vector<std::string> tables;
  std::vector<std::string> directories;
  std::vector<std::string> without_extension;
  bool has_flink_metadata = false;
  bool has_changelog = false;
  std::error_code error;
};

bool IsTableName(const fs::path& path) {
  return path.extension() == ".sst" || path.extension() == ".ldb";
}

Listing ListDirectory(const fs::path& directory) {
  Listing listing;
  for (fs::directory_iterator entry(directory, listing.error), end;
       !listing.error && entry != end; entry.increment(listing.error)) {
    if (std::error_code ignored; entry->is_directory(ignored)) {
      listing.directories.push_back(entry->path());
    } else if (IsTableName(entry->path())) {
      listing.tables.push_back(entry->path());
    } else if (entry->path().filename() == "_metadata") {
      listing.has_flink_metadata = true;
    } else if (entry->path().extension() == ".changelog") {
      listing.has_changelog = true;
    } else if (!entry->path().has_extension() &&
               entry->is_regular_file(ignored)) {
      listing.without_extension.push_back(entry->path());
    }
  }
  std::sort(listing.tables.begin(), listing.tables.end());
  std::sort(listing.directories.begin(), listing.directories.end());
  return listing;
}

bool EndsLikeATable(const std::string& path) {
  std::string end(plugin::Footer::kBytes, '\0');
  const auto bytes = static_cast<std::streamoff>(end.size());
  std::ifstream file(path, std::ios::binary);
  return file.seekg(-bytes, std::ios::end).read(end.data(), bytes) &&
         plugin::Footer::HasBlockTableMagic(end);
}

uint64_t LeadingNumber(const fs::path& path) {
  return std::strtoull(path.filename().c_str(), nullptr, 10);
}

// BackupEngine keeps backup N's CURRENT, MANIFEST and OPTIONS in private/N. It
// shares the SST files among backups, and lists those of each in meta/N.
std::map<uint64_t, std::string> BackedUpTables(const fs::path& directory) {
  std::map<uint64_t, std::string> tables;
  std::error_code ignored;
  const fs::path real = fs::canonical(directory, ignored);
  if (real.parent_path().filename() != "private") return tables;
  const fs::path root = fs::is_symlink(directory, ignored)
                            ? real.parent_path().parent_path()
                            : (directory / "../..").lexically_normal();
  std::ifstream list(root / "meta" / real.filename());
  for (std::string line; std::getline(list, line);) {
    const fs::path name = line.substr(0, line.find(' '));
    if (IsTableName(name)) tables[LeadingNumber(name)] = root / name;
  }
  return tables;
}

// The private directories of the finished backups in `root`, oldest first.
std::vector<std::string> ListBackups(const fs::path& root) {
  std::map<uint64_t, std::string> by_number;
  for (const fs::path backup : ListDirectory(root / "private").directories) {
    std::error_code ignored;
    if (fs::is_regular_file(root / "meta" / backup.filename(), ignored)) {
      by_number[LeadingNumber(backup)] = backup;
    }
  }
  std::vector<std::string> backups;
  backups.reserve(by_number.size());
  for (auto& backup : by_number) backups.push_back(std::move(backup.second));
  return backups;
}

class LocationSearch {
 public:
  explicit LocationSearch(ReadLog& log) : log_(log) {}

  void AddPath(const std::string& path) {
    std::error_code ignored;
    // Flink reports a checkpoint by the path of this file, or of its directory.
    const bool is_metadata =
        fs::path(path).filename() == "_metadata" && fs::exists(path, ignored);
    saw_checkpoint_ = false;
    if (!is_metadata && !fs::is_directory(path, ignored)) {
      found_.files.push_back(path);
    } else if (!Visit(is_metadata ? fs::absolute(path).parent_path().string()
                                  : path)) {
      Fail(path,
           saw_checkpoint_
               ? "a checkpoint with no SST file of its own: Flink keeps small "
                 "files inside _metadata, and Spark may have only changelogs "
                 "so far. Name a running task's working directory"
               : "not a database, and there is no database, backup or SST file "
                 "below it");
    }
  }

  Locations Finish() { return std::move(found_); }

 private:
  // Returns whether anything was found or reported, now or on an earlier visit.
  bool Visit(const std::string& directory) {
    std::error_code error;
    const fs::path real = fs::canonical(directory, error);
    if (const auto [seen, is_new] = visited_.try_emplace(real, false);
        is_new || error) {
      return seen->second = Search(directory);
    }
    return visited_[real];
  }

  bool Search(const std::string& directory) {
    Listing listing = ListDirectory(directory);
    // A running application may remove a directory at any moment.
    if (listing.error == std::errc::no_such_file_or_directory) return false;
    if (listing.error) {
      // Every ext4 volume has this one, and only root may list it.
      if (fs::path(directory).filename() == "lost+found") return false;
      Fail(directory, "cannot be listed: " + listing.error.message());
      return true;
    }
    if (IsDatabaseDirectory(directory)) {
      found_.databases.push_back(
          {directory, std::move(listing.tables), BackedUpTables(directory)});
      return true;
    }
    if (const auto backups = ListBackups(directory); !backups.empty()) {
      if (backups.size() > 1) {
        log_.warnings.push_back(
            {directory,
             "holds several backups; reading the newest. For another, name its "
             "directory under private/"});
      }
      return Visit(backups.back());
    }
    // A Flink checkpoint stores its SST files under random names.
    std::copy_if(listing.without_extension.begin(),
                 listing.without_extension.end(),
                 std::back_inserter(listing.tables), EndsLikeATable);
    std::sort(listing.tables.begin(), listing.tables.end());
    bool found = !listing.tables.empty();
    if (found) found_.others.push_back({directory, std::move(listing.tables)});
    saw_checkpoint_ |= listing.has_flink_metadata || listing.has_changelog;
    if (std::error_code error; listing.has_flink_metadata) {
      const fs::path shared =
          fs::canonical(fs::path(directory) / "../shared", error);
      if (!error) listing.directories.push_back(shared);
    }
    for (const std::string& below : listing.directories) found |= Visit(below);
    return found;
  }

  void Fail(const std::string& directory, std::string message) {
    log_.problems.push_back({directory, std::move(message)});
    ++log_.coverage.unread_directories;
  }

  ReadLog& log_;
  Locations found_;
  std::map<fs::path, bool> visited_;
  bool saw_checkpoint_ = false;
};

}  // namespace

uint64_t Locations::CountTables() const {
  uint64_t count = files.size();
  for (const auto* directories : {&databases, &others}) {
    for (const Location& location : *directories) {
      count += location.tables.size() + location.backed_up.size();
    }
  }
  return count;
}

Locations FindLocations(const std::vector<std::string>& paths, ReadLog& log) {
  LocationSearch search(log);
  for (const std::string& path : paths) search.AddPath(path);
  return search.Finish();
}

std::vector<std::string> LikelyTableDirectories(
    const std::string& database, const std::vector<std::string>& logged) {
  std::vector<std::string> directories = ListDirectory(database).directories;
  directories.insert(directories.end(), logged.begin(), logged.end());
  // The log of a copy names the original, whose files are not the copy's.
  directories.erase(std::remove_if(directories.begin(), directories.end(),
                                   IsDatabaseDirectory),
                    directories.end());
  return directories;
}

bool IsDatabaseDirectory(const std::string& directory) {
  std::error_code ignored;
  return fs::is_regular_file(fs::path(directory) / "CURRENT", ignored);
}

}  // namespace trommel::tools::sst
