#include "plugin/budget/listener.h"

#include <map>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "plugin/budget/reported_database.h"

namespace trommel::plugin {
namespace {

struct AnnouncedFile {
  // Weak, so that a thread of RocksDB's pool keeps no closed database's files.
  std::weak_ptr<ReportedDatabase> database;
  std::string family;
  std::string path;
  int job_id;
  rocksdb::TableFileCreationReason reason;
};

thread_local std::optional<AnnouncedFile> announced_file;

// Routes each event to its database.
class Listener final : public rocksdb::EventListener {
 public:
  const char* Name() const override { return kListenerName; }

  void OnFlushBegin(rocksdb::DB* db,
                    const rocksdb::FlushJobInfo& /*info*/) override {
    Tell(*db, [&](auto& database) { database.OnFlushBegin(*db); });
  }
  void OnFlushCompleted(rocksdb::DB* db,
                        const rocksdb::FlushJobInfo& info) override {
    Tell(*db, [&](auto& database) { database.OnFlushCompleted(info); });
  }
  void OnCompactionBegin(rocksdb::DB* db,
                         const rocksdb::CompactionJobInfo& info) override {
    Tell(*db, [&](auto& database) { database.OnCompactionBegin(*db, info); });
  }
  void OnCompactionCompleted(rocksdb::DB* db,
                             const rocksdb::CompactionJobInfo& info) override {
    Tell(*db, [&](auto& database) { database.OnCompactionCompleted(info); });
  }
  void OnExternalFileIngested(
      rocksdb::DB* db,
      const rocksdb::ExternalFileIngestionInfo& /*info*/) override {
    Tell(*db, [&](auto& database) { database.OnIngested(*db); });
  }

  void OnTableFileCreationStarted(
      const rocksdb::TableFileCreationBriefInfo& info) override {
    try {
      announced_file = {Find(info.db_name), info.cf_name, info.file_path,
                        info.job_id, info.reason};
    } catch (const std::bad_alloc&) {
      announced_file.reset();
    }
  }
  // A file without a filter leaves its announcement unused.
  void OnTableFileCreated(
      const rocksdb::TableFileCreationInfo& /*info*/) override {
    announced_file.reset();
  }
  void OnTableFileDeleted(const rocksdb::TableFileDeletionInfo& info) override {
    const std::shared_ptr<ReportedDatabase> database = Find(info.db_name);
    if (database != nullptr) database->OnDeleted(info.file_path);
  }

  // A database deletes its own default handle when it closes, after its last
  // flush and compaction. Older versions give no other sign of closing.
  void OnColumnFamilyHandleDeletionStarted(
      rocksdb::ColumnFamilyHandle* handle) override {
    const std::lock_guard<std::mutex> lock(mutex_);
    for (auto open = databases_.begin(); open != databases_.end(); ++open) {
      if (open->second.default_handle != handle) continue;
      databases_.erase(open);
      return;
    }
  }

 private:
  struct OpenDatabase {
    // Only ever compared.
    const rocksdb::ColumnFamilyHandle* default_handle;
    std::shared_ptr<ReportedDatabase> database;
  };

  std::shared_ptr<ReportedDatabase> Find(const std::string& name) {
    const std::lock_guard<std::mutex> lock(mutex_);
    const auto found = databases_.find(name);
    return found == databases_.end() ? nullptr : found->second.database;
  }

  std::shared_ptr<ReportedDatabase> FindOrAdd(rocksdb::DB& db) {
    const rocksdb::ColumnFamilyHandle* handle = db.DefaultColumnFamily();
    const std::lock_guard<std::mutex> lock(mutex_);
    OpenDatabase& open = databases_[db.GetName()];
    if (open.database == nullptr || open.default_handle != handle) {
      open = {handle, std::make_shared<ReportedDatabase>()};
    }
    return open.database;
  }

  template <typename Event>
  void Tell(rocksdb::DB& db, Event event) {
    try {
      event(*FindOrAdd(db));
    } catch (const std::bad_alloc&) {
      // The next event starts again from a listing.
      const std::lock_guard<std::mutex> lock(mutex_);
      databases_.erase(db.GetName());
    }
  }

  std::mutex mutex_;
  // By name, which is all that the events of a file give.
  std::map<std::string, OpenDatabase> databases_;
};

}  // namespace

std::unique_ptr<rocksdb::EventListener> NewListener() {
  return std::make_unique<Listener>();
}

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener) {
  return listener != nullptr && listener->IsInstanceOf(kListenerName);
}

std::unique_ptr<FileTracker> TrackAnnouncedFile(
    const rocksdb::FilterBuildingContext& context) {
  const std::optional<AnnouncedFile> file =
      std::exchange(announced_file, std::nullopt);
  if (!file || file->family != context.column_family_name ||
      file->reason != context.reason) {
    return nullptr;
  }
  const std::shared_ptr<ReportedDatabase> database = file->database.lock();
  if (database == nullptr) return nullptr;
  return database->Track(
      file->family, file->job_id, file->path,
      file->reason != rocksdb::TableFileCreationReason::kCompaction);
}

}  // namespace trommel::plugin
