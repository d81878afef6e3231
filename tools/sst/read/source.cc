#include "tools/sst/read/source.h"

#include <fmt/core.h>

#include <cerrno>
#include <exception>
#include <filesystem>
#include <set>
#include <utility>

#include "tools/common/error.h"
#include "tools/sst/read/snapshot.h"

namespace trommel::tools::sst {
namespace {

void ReadAllTables(const Location& location, std::string_view why,
                   Source& source, ReadLog& log) {
  log.warnings.push_back(
      {location.directory,
       fmt::format("cannot tell which files are live ({}); reading all its SST "
                   "files, without their levels",
                   why)});
  std::set<std::string> paths(location.tables.begin(), location.tables.end());
  for (const auto& table : location.backed_up) paths.insert(table.second);
  for (const std::string& path : paths) source.files.push_back({path});
}

void AddSnapshot(Snapshot snapshot, Source& source) {
  source.live_files_known = true;
  if (!snapshot.live.has_rocksdb_fields && !source.options) {
    source.host = Host::kLevelDb;
  }
  for (const auto& [family, comparator] : snapshot.live.comparators) {
    source.orders[family] = {comparator, 0, source.declared};
  }
  for (LiveFile& file : snapshot.live.files) {
    HeldTable& table = snapshot.tables.at(file.number);
    source.files.push_back({std::move(table.path), std::move(file.placement)});
    source.held.push_back(std::move(table.file));
  }
}

// Returns why there are none, if so.
std::string AddOptions(Source& source) {
  try {
    source.options = ReadLatestOptions(source.directory);
    return "";
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

// A copy's log still names the directory that the host chose.
Host FindHost(const Source& source) {
  std::error_code ignored;
  std::vector<Host> signs = {
      HostOfDirectory(std::filesystem::canonical(source.directory, ignored))};
  for (const std::string& directory : source.info_log.directories) {
    signs.push_back(HostOfDirectory(directory));
  }
  for (const auto& [family, options] : source.options.value_or(OptionsFile())) {
    if (options.host == Host::kPebble) return Host::kPebble;
    signs.insert(signs.end(), {HostOfFamily(family), options.host});
  }
  for (const Host host : signs) {
    if (host != Host::kRocksDb) return host;
  }
  return Host::kRocksDb;
}

void OpenDatabase(const Location& location, const Locations& all,
                  Source& source, ReadLog& log) {
  const std::string why_no_options = AddOptions(source);
  source.info_log = ReadInfoLog(
      source.directory,
      source.options ? source.options->begin()->second.db_log_dir : "");
  source.host = FindHost(source);
  try {
    AddSnapshot(TakeSnapshot(location, all.others, source.info_log), source);
  } catch (const std::runtime_error& error) {
    ReadAllTables(location, error.what(), source, log);
  }
  if (!UsesRocksDb(source.host)) {
    source.options.reset();
  } else if (!source.options) {
    log.warnings.push_back(
        {location.directory,
         why_no_options + "; assuming that the database uses every filter"});
  }
  ++log.coverage.databases;
}

}  // namespace

bool Source::WithTable(size_t index, ReadLog& log,
                       const std::function<void(TableFile&)>& use) {
  const SourceFile& file = files[index];
  ++log.coverage.files;
  try {
    const std::string comparator =
        file.placement ? orders.at(file.placement->family).comparator()
                       : kBytewiseComparator;
    FileDescriptor descriptor = file.placement && held[index].is_open()
                                    ? std::move(held[index])
                                    : OpenForReading(file.path);
    if (!descriptor.is_open() && errno == ENOENT && file.placement) {
      throw Error(
          "listed in the MANIFEST but not found. If the database sets db_paths "
          "or cf_paths, name those directories too");
    }
    TableFile table(std::move(descriptor), comparator, declared);
    use(table);
    ++log.coverage.files_read;
    return true;
  } catch (const std::exception& error) {
    log.problems.push_back({file.path, error.what()});
    return false;
  }
}

void ForEachSource(const Locations& locations,
                   const DeclaredComparators& declared, ReadLog& log,
                   const std::function<void(Source&)>& use) {
  const auto new_source = [&](const std::string& directory) {
    Source source;
    source.directory = directory;
    source.declared = declared;
    return source;
  };
  std::set<std::filesystem::path> db_paths;
  for (const Location& location : locations.databases) {
    Source source = new_source(location.directory);
    OpenDatabase(location, locations, source, log);
    for (const SourceFile& file : source.files) {
      db_paths.insert(std::filesystem::path(file.path).parent_path());
    }
    use(source);
  }
  for (const Location& location : locations.others) {
    const std::filesystem::path first = location.tables.front();
    if (db_paths.count(first.parent_path()) > 0) continue;
    Source source = new_source(location.directory);
    AddOptions(source);
    source.host = FindHost(source);
    // Flink's own name for a checkpoint's directory may be lost in a copy.
    if (!first.has_extension()) source.host = Host::kFlink;
    ReadAllTables(
        location,
        source.host == Host::kFlink || source.host == Host::kSpark
            ? "it is a checkpoint, and not the working directory"
            : "no CURRENT file; if this is one of a database's db_paths, "
              "name the database too",
        source, log);
    use(source);
  }
  if (locations.files.empty()) return;
  Source source = new_source("");
  for (const std::string& path : locations.files)
    source.files.push_back({path});
  use(source);
}

}  // namespace trommel::tools::sst
