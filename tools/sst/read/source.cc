#include "tools/sst/read/source.h"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <filesystem>
#include <system_error>
#include <utility>

#include "tools/common/error.h"

namespace trommel::tools::sst {
namespace {

namespace fs = std::filesystem;

bool IsAbsent(const fs::path& path) {
  std::error_code error;
  return fs::status(path, error).type() == fs::file_type::not_found;
}

std::vector<SourceFile> ListTables(const std::string& directory) {
  std::vector<SourceFile> files;
  std::error_code error;
  for (fs::directory_iterator entry(directory, error), end;
       !error && entry != end; entry.increment(error)) {
    if (entry->path().extension() == ".sst") files.push_back({entry->path()});
  }
  if (error) throw Error("cannot be listed: " + error.message());
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return a.path < b.path; });
  return files;
}

void AddLiveFiles(Source& source) {
  LiveFiles live = ReadLiveFiles(source.directory);
  source.live_files_known = true;
  source.comparators = std::move(live.comparators);
  for (LiveFile& file : live.files) {
    source.files.push_back(
        {fs::path(source.directory) / fmt::format("{:06}.sst", file.number),
         std::move(file.placement)});
  }
}

// The errors do not name the directory.
Source ReadDirectory(const std::string& directory) {
  Source source;
  source.directory = directory;
  std::vector<SourceFile> all_files = ListTables(directory);
  const bool is_database = !IsAbsent(fs::path(directory) / "CURRENT");
  if (!is_database && all_files.empty()) {
    throw Error("not a database: it has no CURRENT file and no .sst files");
  }
  try {
    source.options = ReadLatestOptions(directory);
  } catch (const Error& error) {
    if (is_database) {
      source.warnings.push_back(fmt::format(
          "{}; assuming that the database uses every filter", error.what()));
    }
  }
  try {
    if (!is_database) throw Error("no CURRENT file");
    AddLiveFiles(source);
  } catch (const Error& error) {
    source.warnings.push_back(
        fmt::format("{}: cannot tell which files are live ({}); reading all "
                    "{} .sst files, without their levels",
                    directory, error.what(), all_files.size()));
    source.files = std::move(all_files);
  }
  return source;
}

}  // namespace

std::vector<Source> OpenPaths(const std::vector<std::string>& paths,
                              std::vector<Problem>& problems) {
  std::vector<Source> sources;
  Source named_files;
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (!fs::is_directory(path, ignored)) {
      named_files.files.push_back({path});
      continue;
    }
    try {
      sources.push_back(ReadDirectory(path));
    } catch (const Error& error) {
      problems.push_back({path, error.what()});
    }
  }
  if (!named_files.files.empty()) sources.push_back(std::move(named_files));
  return sources;
}

void WithTable(const SourceFile& file, TableFile::Access access,
               std::vector<Problem>& problems,
               const std::function<void(TableFile&)>& use) {
  try {
    TableFile table(file.path, access);
    use(table);
  } catch (const std::exception& error) {
    problems.push_back(
        {file.path, file.placement && IsAbsent(file.path)
                        ? "listed in the MANIFEST but gone: removed by a "
                          "compaction meanwhile (run again), kept under "
                          "another of db_paths, or lost"
                        : error.what()});
  }
}

std::string UnknownComparator(const KeyOrder& order,
                              std::string_view consequence) {
  return fmt::format("unknown comparator \"{}\", so {}", order.comparator(),
                     consequence);
}

}  // namespace trommel::tools::sst
