// The trees of one open database, kept from what RocksDB reports.
//
// The first event lists the live files. Later ones apply only their own change.
// RocksDB reports some changes late or not at all, such as CompactFiles and the
// level of an ingested file, so the files are listed again once a quarter of
// them have changed: over time, a constant cost for each change.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/listener.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "plugin/budget/file_tracker.h"
#include "plugin/budget/tree.h"
#include "plugin/rocksdb_version.h"

namespace trommel::plugin {

// Thread-safe. It keeps no pointer that it would follow after an event ends.
class ReportedDatabase : public std::enable_shared_from_this<ReportedDatabase> {
 public:
  void OnFlushBegin(rocksdb::DB& db);
  void OnFlushCompleted(const rocksdb::FlushJobInfo& info);
  void OnCompactionBegin(rocksdb::DB& db,
                         const rocksdb::CompactionJobInfo& info);
  void OnCompactionCompleted(const rocksdb::CompactionJobInfo& info);
  void OnIngested(rocksdb::DB& db);
  void OnDeleted(const std::string& path);

  // For a file that RocksDB is about to build. Null before the first listing.
  std::unique_ptr<FileTracker> Track(const std::string& family, int job_id,
                                     const std::string& path, bool is_flush);

 private:
  class Tracker;

  // A flush or compaction under way.
  struct Job {
    // Its outputs so far, less its inputs.
    FilterSize change;
    // Where the inputs start, if they hold range deletions. Those stretch the
    // first output as far, though its builder sees no key there.
    std::optional<std::string> deletions_start;
    // By the output's file number.
    std::map<uint64_t, KeyRange> ranges;
  };

  void ListFilesIfDue(rocksdb::DB& db);

  // These need `mutex_`.
  const std::shared_ptr<Tree>& FindTree(const std::string& family);
  Job& FindJob(int job_id);
  std::optional<KeyRange> TakeRange(int job_id, uint64_t number);

  // Keeps a listing from overwriting a change that came after it. Held while
  // calling RocksDB, so only events that come without the DB's mutex take it.
  std::mutex listing_mutex_;

  // Taken after `listing_mutex_`, and before a tree's own.
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Tree>> trees_;
  std::map<int, Job> jobs_;
  bool listed_ = false;
  // How many more changes there may be before the next listing.
  int64_t changes_left_ = 0;
  bool saw_unreported_compaction_ = false;
};

}  // namespace trommel::plugin
