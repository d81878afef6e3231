// One open database: keeps its stores in step with RocksDB's live files.
//
// Each event applies its own change. RocksDB does not report everything, so now
// and then the files are listed, which reads nothing from storage. Sizes that
// no event gave are read from the files, a few in each event.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/listener.h>

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "plugin/budget/store.h"

namespace trommel::plugin {

// Functions that take no lock as an argument must be called without
// BudgetMutex, and while the database is open.
class Database {
 public:
  using Stores = std::map<std::string, std::shared_ptr<Store>>;

  explicit Database(rocksdb::DB& db);
  ~Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  void OnFlushBegin(const rocksdb::FlushJobInfo& info);
  void OnFlushCompleted(const rocksdb::FlushJobInfo& info);
  void OnCompactionBegin(const rocksdb::CompactionJobInfo& info);
  void OnCompactionCompleted(const rocksdb::CompactionJobInfo& info);
  void OnIngested();
  void OnDeleted(const BudgetLock& lock, uint64_t number);

  // The store for which that job is writing a file. May return null.
  std::shared_ptr<Store> StoreOfJob(const BudgetLock& lock,
                                    const std::string& family, int job_id);

  // Lists the files and reads the sizes of all, however long that takes.
  void CatchUp();

  // A handle for the column family of a store. Null if it has been dropped.
  std::shared_ptr<rocksdb::ColumnFamilyHandle> Handle(uint32_t id) const;

  const std::string& path() const { return path_; }
  const rocksdb::DBOptions& options() const { return options_; }
  // By the column family's name. Only those with files or jobs have a store.
  const Stores& stores(const BudgetLock& /*lock*/) const { return stores_; }

  // True at the first call, and then once in ten minutes.
  bool IsSummaryDue(const BudgetLock& lock);

 private:
  struct UnreadFile {
    std::weak_ptr<Store> store;
    uint64_t number;
    std::string path;
    uint64_t bytes;
    rocksdb::Temperature temperature;
  };

  // What every event does first.
  void Refresh();
  void ListFiles(bool now);
  void ApplyListing(const std::vector<rocksdb::LiveFileMetaData>& listing);
  void ReadSizes(size_t most_files);

  // Makes the column family's store, unless it has one. May return null.
  std::shared_ptr<Store> Open(const std::string& name, uint32_t id);
  std::shared_ptr<Store> Open(rocksdb::ColumnFamilyHandle& handle);
  void OpenByName(std::set<std::string> names);
  void TakeSizesFromOpenFiles(rocksdb::ColumnFamilyHandle& handle,
                              Store& store);
  // These need BudgetMutex.
  std::shared_ptr<Store> Find(const std::string& name, uint32_t id) const;
  Stores::iterator Close(Stores::iterator store);

  rocksdb::DB& db_;
  const std::string path_;
  const rocksdb::DBOptions options_;
  std::string identity_;

  // Keeps a listing from undoing the events that came while it was made. Taken
  // before BudgetMutex.
  std::mutex listing_mutex_;

  // Guarded by BudgetMutex.
  Stores stores_;
  std::vector<UnreadFile> unread_;
  int64_t changes_left_ = 0;
  bool has_unlisted_files_ = false;
  int newest_job_ = 0;
  std::optional<std::chrono::steady_clock::time_point> summarized_;
};

// From a path such as "/db/000123.sst".
uint64_t FileNumber(const std::string& path);

}  // namespace trommel::plugin
