// RocksDB replays the MANIFEST only as part of opening a database, and even a
// read-only open replays the write-ahead logs, opens every table and deletes
// trash files. So it opens a directory in memory, which has nothing but a
// window on the real CURRENT and MANIFEST.
#include "tools/sst/read/live_files.h"

#include <fmt/core.h>
#include <rocksdb/db.h>
#include <rocksdb/file_system.h>

#include <algorithm>
#include <cstdarg>
#include <cstdlib>
#include <filesystem>
#include <list>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "plugin/open_db.h"
#include "tools/common/error.h"
#include "tools/sst/read/stand_in_comparator.h"

namespace trommel::tools::sst {
namespace {

constexpr char kSandbox[] = "/database";

class ManifestWindow final : public rocksdb::FileSystemWrapper {
 public:
  ManifestWindow(const std::shared_ptr<FileSystem>& memory,
                 std::filesystem::path directory)
      : FileSystemWrapper(memory), directory_(std::move(directory)) {}

  const char* Name() const override { return "trommel.ManifestWindow"; }

  rocksdb::IOStatus NewSequentialFile(
      const std::string& path, const rocksdb::FileOptions& options,
      std::unique_ptr<rocksdb::FSSequentialFile>* file,
      rocksdb::IODebugContext* context) override {
    const std::string name = std::filesystem::path(path).filename();
    if (name == "CURRENT" || name.rfind("MANIFEST-", 0) == 0) {
      return Default()->NewSequentialFile(directory_ / name, options, file,
                                          context);
    }
    return target()->NewSequentialFile(path, options, file, context);
  }

  // Satisfies the check that each write-ahead log is as long as the MANIFEST
  // says. No other size is used.
  rocksdb::IOStatus GetFileSize(const std::string& /*path*/,
                                const rocksdb::IOOptions& /*options*/,
                                uint64_t* bytes,
                                rocksdb::IODebugContext* /*context*/) override {
    *bytes = uint64_t{1} << 48;
    return rocksdb::IOStatus::OK();
  }

 private:
  std::filesystem::path directory_;
};

struct SilentLogger final : rocksdb::Logger {
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

std::optional<std::string> TextAfter(const std::string& text,
                                     const std::string& marker) {
  const size_t found = text.find(marker);
  if (found == std::string::npos) return std::nullopt;
  return text.substr(found + marker.size());
}

class ManifestReplay {
 public:
  ManifestReplay(const std::string& directory,
                 std::map<std::string, std::string> comparators)
      : memory_(rocksdb::NewMemEnv(rocksdb::Env::Default())),
        env_(rocksdb::NewCompositeEnv(std::make_shared<ManifestWindow>(
            memory_->GetFileSystem(), directory))),
        comparators_(std::move(comparators)) {
    options_.env = env_.get();
    options_.info_log = std::make_shared<SilentLogger>();
    options_.paranoid_checks = false;
    options_.skip_stats_update_on_db_open = true;
    options_.max_file_opening_threads = 1;
    // Without this, a read-only open of a database that tracks its logs
    // follows a null pointer.
    options_.track_and_verify_wals_in_manifest = true;
    AddEmptyFile("CURRENT");
  }

  rocksdb::Status Run(LiveFiles& live) {
    std::vector<std::string> names;
    rocksdb::Status status =
        rocksdb::DB::ListColumnFamilies(options_, kSandbox, &names);
    if (!status.ok()) return status;

    std::list<StandInComparator> stand_ins;
    std::vector<rocksdb::ColumnFamilyDescriptor> families;
    rocksdb::ColumnFamilyOptions family_options;
    family_options.num_levels = kMaxLevels;
    family_options.force_consistency_checks = false;
    for (const std::string& name : names) {
      std::string& comparator = comparators_[name];
      if (comparator.empty()) comparator = fmt::format("?{}?", ++guesses_);
      live.comparators[name] = comparator;
      family_options.comparator =
          &stand_ins.emplace_back(KeyOrder(comparator, 0));
      families.emplace_back(name, family_options);
    }

    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    std::unique_ptr<rocksdb::DB> db;
    status = plugin::OpenInto(&db, [&](auto* into) {
      return rocksdb::DB::OpenForReadOnly(options_, kSandbox, families,
                                          &handles, into);
    });
    if (!status.ok()) return status;
    live.files = ListFiles(*db);
    for (rocksdb::ColumnFamilyHandle* handle : handles) delete handle;
    return status;
  }

  // A refusal names the comparator or the log that RocksDB wanted. Returns
  // whether the next run has it.
  bool LearnFrom(const std::string& refusal) {
    if (const auto log = TextAfter(refusal, "Missing WAL with log number: ")) {
      AddEmptyFile(
          fmt::format("{:06}.log", std::strtoull(log->c_str(), nullptr, 10)));
      return true;
    }
    for (auto& [family, comparator] : comparators_) {
      const auto wanted = TextAfter(
          refusal, comparator + ": does not match existing comparator ");
      if (!wanted) continue;
      // Families may share a wrong name, and the refusal fits each of them.
      if (comparator.front() != '?') {
        comparators_.clear();
      } else {
        comparator = *wanted;
      }
      return true;
    }
    return false;
  }

 private:
  static constexpr int kMaxLevels = 100;

  static std::vector<LiveFile> ListFiles(rocksdb::DB& db) {
    std::vector<rocksdb::LiveFileMetaData> listed;
    db.GetLiveFilesMetaData(&listed);
    std::stable_sort(listed.begin(), listed.end(),
                     [](const auto& a, const auto& b) {
                       return std::tie(a.column_family_name, a.level) <
                              std::tie(b.column_family_name, b.level);
                     });
    std::vector<LiveFile> files;
    files.reserve(listed.size());
    for (const rocksdb::LiveFileMetaData& file : listed) {
      files.push_back({file.file_number,
                       {file.column_family_name, file.level, file.smallestkey,
                        file.largestkey}});
    }
    return files;
  }

  void AddEmptyFile(const std::string& name) {
    const rocksdb::Status status = rocksdb::WriteStringToFile(
        memory_.get(), "", fmt::format("{}/{}", kSandbox, name));
    if (!status.ok()) throw Error(status.ToString());
  }

  std::unique_ptr<rocksdb::Env> memory_;
  std::unique_ptr<rocksdb::Env> env_;
  rocksdb::DBOptions options_;
  std::map<std::string, std::string> comparators_;
  int guesses_ = 0;
};

}  // namespace

LiveFiles ReadLiveFiles(
    const std::string& directory,
    const std::map<std::string, std::string>& likely_comparators) {
  // A running database may replace its MANIFEST, or drop a column family,
  // between two of the reads.
  constexpr int kMaxFailures = 3;
  constexpr int kMaxRuns = 10000;
  ManifestReplay replay(directory, likely_comparators);
  std::string refusal;
  for (int run = 0, failures = 0; run < kMaxRuns && failures < kMaxFailures;
       ++run) {
    LiveFiles live;
    const rocksdb::Status status = replay.Run(live);
    if (status.ok()) return live;
    std::string latest = status.ToString();
    if (latest == refusal || !replay.LearnFrom(latest)) ++failures;
    refusal = std::move(latest);
  }
  for (size_t at; (at = refusal.find(std::string(" ") + kSandbox + "/")) !=
                  std::string::npos;) {
    refusal.erase(at + 1, sizeof(kSandbox));
  }
  throw Error(refusal);
}

}  // namespace trommel::tools::sst
