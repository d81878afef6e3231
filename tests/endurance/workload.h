// What the crash test and the stress run share: data that any thread or process
// can recompute, and the configurations to put it through.
#pragma once

#include <rocksdb/db.h>
#include <rocksdb/listener.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "plugin/rocksdb_version.h"

namespace trommel::endurance {

// They are open at once, and share a pool where the policy has one.
inline constexpr size_t kDatabases = 3;
// A row is written and deleted whole.
inline constexpr int kColumns = 4;

// Rows of neighbouring numbers lie far apart. The prefix ends in its delimiter.
std::string RowPrefix(uint64_t row);
std::string CellKey(std::string prefix, int column);
std::string CellValue(const std::string& key);

rocksdb::Status PutRow(rocksdb::DB& db, uint64_t row, bool sync);

// Counts the background jobs. Lock-free, so processes can share it.
struct Activity {
  struct Jobs {
    bool running() const { return begun > ended; }

    std::atomic<uint64_t> begun{0};
    std::atomic<uint64_t> ended{0};
  };
  Jobs flushes;
  Jobs compactions;
  // Each file of a RewriteFilters, from its creation until the call returns.
  Jobs rewrites;
  // The reports in which a cap was the limit.
  std::atomic<uint64_t> capped_reports{0};
};

// Every policy, with full and with partitioned filters.
size_t ConfigurationCount();

struct Setup {
  std::string Policy() const;
  bool IsCapped() const;
  bool IsPartitioned() const;

  // Any number. They repeat after ConfigurationCount().
  size_t configuration;
  size_t buffer_bytes;
  // For the filters of all the databases, if IsCapped().
  size_t cap_kilobytes;
};

// Opens or creates a database whose small buffers keep it flushing and
// compacting, and which reports that to `activity`.
std::unique_ptr<rocksdb::DB> OpenDatabase(rocksdb::Env* env,
                                          const std::string& path,
                                          const Setup& setup,
                                          Activity& activity);

// Calls RewriteFilters and then Report.
void RewriteAndReport(rocksdb::DB& db, uint64_t max_bytes, Activity& activity);

// Both print the cause and end the process at once, with status 1.
[[noreturn]] void Fail(const std::string& cause);
void Check(const rocksdb::Status& status, const std::string& subject);

// argv[index] as a positive number, or `fallback` if there is none.
uint64_t NumberArgument(int argc, char** argv, int index, uint64_t fallback);

}  // namespace trommel::endurance
