#include "plugin/budget/listener.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <new>
#include <string>
#include <utility>

#include "plugin/budget/report.h"

namespace trommel::plugin {
namespace {

struct Announcement {
  AnnouncedFile file;
  std::string family;
  rocksdb::TableFileCreationReason reason;
};

thread_local std::optional<Announcement> announcement;
// Only ever compared.
thread_local const Database* last_database_of_thread;

// Guarded by BudgetMutex. Never destroyed, as a database may outlive static
// objects.
struct DatabaseList {
  // By the database's own handle of its default column family.
  std::map<const rocksdb::ColumnFamilyHandle*, std::shared_ptr<Database>> open;
  std::multimap<std::string, Database*> by_path;
};

DatabaseList& Databases() {
  static auto* const list = new DatabaseList;
  return *list;
}

// The events of a file give only a path, which databases on different Envs may
// share. Then the job is the one that this thread has begun, or is unknown.
Database* FindByPath(const std::string& path) {
  const auto [first, end] = Databases().by_path.equal_range(path);
  for (auto entry = first; entry != end; ++entry) {
    if (std::next(first) == end || entry->second == last_database_of_thread) {
      return entry->second;
    }
  }
  return nullptr;
}

std::shared_ptr<Database> AddDatabase(rocksdb::DB& db, bool has_listener) {
  const rocksdb::ColumnFamilyHandle* key = db.DefaultColumnFamily();
  DatabaseList& list = Databases();
  if (const BudgetLock lock(BudgetMutex()); list.open.count(key) != 0) {
    return list.open[key];
  }
  auto made = std::make_shared<Database>(db);
  if (!has_listener) return made;
  const BudgetLock lock(BudgetMutex());
  const auto [entry, is_new] = list.open.emplace(key, made);
  if (is_new) list.by_path.emplace(made->path(), made.get());
  return entry->second;
}

// Routes each event to its database.
class Listener final : public rocksdb::EventListener {
 public:
  const char* Name() const override { return kPluginName; }
  std::string GetId() const override { return is_unnamed_ ? "" : Name(); }
  void LeaveOutOfOptionsFile() { is_unnamed_ = true; }

  // Finds this class, and no wrapper of the same name, without RTTI.
  static constexpr char kThisClass[] = "trommel.Listener";
  bool IsInstanceOf(const std::string& id) const override {
    return id == Name() || id == kThisClass;
  }

  void OnFlushBegin(rocksdb::DB* db,
                    const rocksdb::FlushJobInfo& info) override {
    Tell(*db, [&](Database& database) { database.OnFlushBegin(info); });
  }
  void OnFlushCompleted(rocksdb::DB* db,
                        const rocksdb::FlushJobInfo& info) override {
    Tell(*db, [&](Database& database) {
      database.OnFlushCompleted(info);
      LogSummaryIfDue(database);
    });
  }
  void OnCompactionBegin(rocksdb::DB* db,
                         const rocksdb::CompactionJobInfo& info) override {
    Tell(*db, [&](Database& database) { database.OnCompactionBegin(info); });
  }
  void OnCompactionCompleted(rocksdb::DB* db,
                             const rocksdb::CompactionJobInfo& info) override {
    Tell(*db,
         [&](Database& database) { database.OnCompactionCompleted(info); });
  }
  void OnExternalFileIngested(
      rocksdb::DB* db,
      const rocksdb::ExternalFileIngestionInfo& /*info*/) override {
    Tell(*db, [](Database& database) { database.OnIngested(); });
  }

  void OnTableFileCreationStarted(
      const rocksdb::TableFileCreationBriefInfo& info) override {
    announcement.reset();
    try {
      AnnouncedFile file = {{}, FileNumber(info.file_path), info.job_id};
      const BudgetLock lock(BudgetMutex());
      Database* const database = FindByPath(info.db_name);
      if (database != nullptr &&
          info.reason != rocksdb::TableFileCreationReason::kRecovery) {
        file.store = database->StoreOfJob(lock, info.cf_name, info.job_id);
      }
      announcement = {file, info.cf_name, info.reason};
    } catch (const std::bad_alloc&) {
      return;
    }
  }
  // A file without a filter leaves its announcement unused.
  void OnTableFileCreated(
      const rocksdb::TableFileCreationInfo& /*info*/) override {
    announcement.reset();
  }
  void OnTableFileDeleted(const rocksdb::TableFileDeletionInfo& info) override {
    const BudgetLock lock(BudgetMutex());
    if (Databases().by_path.count(info.db_name) != 1) return;
    FindByPath(info.db_name)->OnDeleted(lock, FileNumber(info.file_path));
  }

  // A database deletes its own default handle when it closes, after its last
  // flush and compaction. Older versions give no other sign of closing.
  void OnColumnFamilyHandleDeletionStarted(
      rocksdb::ColumnFamilyHandle* handle) override {
    // Its destructor takes the lock.
    std::shared_ptr<Database> closed;
    const BudgetLock lock(BudgetMutex());
    DatabaseList& list = Databases();
    auto entry = list.open.extract(handle);
    if (entry.empty()) return;
    closed = std::move(entry.mapped());
    const auto [first, end] = list.by_path.equal_range(closed->path());
    const auto by_path = std::find_if(first, end, [&](const auto& each) {
      return each.second == closed.get();
    });
    if (by_path != end) list.by_path.erase(by_path);
  }

 private:
  template <typename Event>
  static void Tell(rocksdb::DB& db, Event event) {
    try {
      const std::shared_ptr<Database> database = AddDatabase(db, true);
      last_database_of_thread = database.get();
      event(*database);
    } catch (const std::bad_alloc&) {
      // The next listing mends what the event left undone.
      return;
    }
  }

  std::atomic<bool> is_unnamed_{false};
};

}  // namespace

std::unique_ptr<rocksdb::EventListener> NewListener() {
  return std::make_unique<Listener>();
}

bool IsListener(const std::shared_ptr<rocksdb::EventListener>& listener) {
  return listener != nullptr && listener->IsInstanceOf(kPluginName);
}

void KeepListenersReadable(const rocksdb::DBOptions& options) {
  const auto is_named_and_other = [](const auto& listener) {
    return listener != nullptr && !IsListener(listener) &&
           !listener->GetId().empty();
  };
  if (TROMMEL_READS_LISTS_OF_LISTENERS ||
      std::none_of(options.listeners.begin(), options.listeners.end(),
                   is_named_and_other)) {
    return;
  }
  for (const auto& listener : options.listeners) {
    if (listener != nullptr && listener->IsInstanceOf(Listener::kThisClass)) {
      static_cast<Listener&>(*listener).LeaveOutOfOptionsFile();
    }
  }
}

std::shared_ptr<Database> FindOrAddDatabase(rocksdb::DB& db) {
  const rocksdb::DBOptions options = db.GetDBOptions();
  return AddDatabase(db, std::any_of(options.listeners.begin(),
                                     options.listeners.end(), IsListener));
}

std::vector<const Database*> OpenDatabases(const BudgetLock& /*lock*/) {
  std::vector<const Database*> databases;
  for (const auto& [path, database] : Databases().by_path) {
    databases.push_back(database);
  }
  return databases;
}

std::optional<AnnouncedFile> TakeAnnouncedFile(
    const rocksdb::FilterBuildingContext& context) {
  const std::optional<Announcement> last =
      std::exchange(announcement, std::nullopt);
  if (!last || last->family != context.column_family_name ||
      last->reason != context.reason) {
    return std::nullopt;
  }
  return last->file;
}

}  // namespace trommel::plugin
