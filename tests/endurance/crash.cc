// Usage: trommel_crash [KILLS [SEED]]
//
// Kills a process that writes several databases, at random moments of its
// flushes, its compactions and its calls of RewriteFilters. Each next writer,
// under another policy, must first find every acknowledged row.
#include <rocksdb/perf_context.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <iterator>
#include <random>
#include <thread>
#include <vector>

#include "tests/endurance/workload.h"
#include "tests/support/temp_dir.h"

namespace trommel::endurance {
namespace {

// Each reopening checks every row, so databases of this size are given up.
constexpr uint64_t kMostRows = 3000;
// The cap binds from about a third of that.
constexpr size_t kCapKilobytes = 12;
// A writer is killed after this many flushes, though its job has not come.
constexpr uint64_t kMostFlushes = 8 * kDatabases;

// Memory that outlives a writer.
struct Shared {
  // In each database, rows below this were synced, and the write returned.
  std::atomic<uint64_t> acknowledged_rows[kDatabases] = {};
  std::atomic<uint64_t> keys_found{0};
  std::atomic<uint64_t> filter_passes{0};
  std::atomic<bool> writing{false};
  Activity activity;
};

void FindRows(rocksdb::DB& db, uint64_t rows, Shared& shared) {
  std::string value;
  for (uint64_t row = 0; row < rows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const std::string key = CellKey(RowPrefix(row), column);
      Check(db.Get({}, key, &value), key);
      if (value != CellValue(key)) Fail(key + " has the wrong value");
    }
  }
  shared.keys_found += rows * kColumns;
}

[[noreturn]] void WriteUntilKilled(
    const std::vector<std::unique_ptr<rocksdb::DB>>& databases,
    Shared& shared) {
  shared.writing = true;
  for (size_t i = 0; i < kDatabases; ++i) {
    std::thread([&db = *databases[i], &row = shared.acknowledged_rows[i]] {
      for (;; ++row) Check(PutRow(db, row, /*sync=*/true), "write");
    }).detach();
  }
  for (size_t i = 0;; ++i) {
    RewriteAndReport(*databases[i % kDatabases], 128 << 10, shared.activity);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

// RocksDB's threads do not survive a fork, so only children open databases.
pid_t StartChild(const test::TempDir& directory, size_t configuration,
                 bool write, Shared& shared) {
  shared.writing = false;
  new (&shared.activity) Activity;
  const pid_t child = fork();
  if (child < 0) Fail("cannot fork");
  if (child > 0) return child;

  prctl(PR_SET_PDEATHSIG, SIGKILL);
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  std::vector<std::unique_ptr<rocksdb::DB>> databases(kDatabases);
  for (size_t i = 0; i < kDatabases; ++i) {
    databases[i] =
        OpenDatabase(rocksdb::Env::Default(), directory / std::to_string(i),
                     {configuration, 64 << 10, kCapKilobytes}, shared.activity);
    FindRows(*databases[i], shared.acknowledged_rows[i], shared);
  }
  shared.filter_passes += rocksdb::get_perf_context()->bloom_sst_hit_count;
  if (!write) std::_Exit(0);
  WriteUntilKilled(databases, shared);
}

// Returns whether one of `jobs` was still running when the child died.
bool KillDuring(const Activity::Jobs& jobs, pid_t child, const Shared& shared,
                std::mt19937_64& random) {
  using std::chrono::microseconds;
  int status = 0;
  while (!shared.writing ||
         (!jobs.running() && shared.activity.flushes.ended < kMostFlushes)) {
    if (waitpid(child, &status, WNOHANG) != 0) Fail("the writer ended early");
    std::this_thread::sleep_for(microseconds(shared.writing ? 100 : 1000));
  }
  // Jobs last from one to tens of milliseconds: draw on every scale.
  const uint64_t scale = uint64_t{500} << (random() % 6);
  std::this_thread::sleep_for(microseconds(random() % scale));
  kill(child, SIGKILL);
  waitpid(child, &status, 0);
  if (!WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL) {
    Fail("the writer ended early");
  }
  return jobs.running();
}

void RunCrashes(uint64_t kills, uint64_t seed) {
  void* memory = mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) Fail("cannot map shared memory");
  Shared& shared = *new (memory) Shared;
  const Activity::Jobs* const targets[] = {&shared.activity.flushes,
                                           &shared.activity.compactions,
                                           &shared.activity.rewrites};
  std::mt19937_64 random(seed);

  // A kill that misses its job is checked, but does not count.
  uint64_t attempts = 0;
  uint64_t capped = 0;
  uint64_t rows = 0;
  for (uint64_t hits = 0; hits < kills;) {
    const test::TempDir directory;
    while (hits < kills && shared.acknowledged_rows[0] < kMostRows) {
      if (attempts > 100 * (hits + 1)) Fail("the kills keep missing their job");
      const pid_t child =
          StartChild(directory, attempts++, /*write=*/true, shared);
      hits += KillDuring(*targets[hits % std::size(targets)], child, shared,
                         random);
      capped += shared.activity.capped_reports > 0;
    }
    int status = 0;
    waitpid(StartChild(directory, attempts, /*write=*/false, shared), &status,
            0);
    if (status != 0) Fail("the last reopening failed");
    for (auto& written : shared.acknowledged_rows) rows += written.exchange(0);
  }

  if (shared.filter_passes == 0) Fail("no lookup went through a filter");
  std::printf(
      "%" PRIu64 " kills, of which %" PRIu64
      " hit a flush, a compaction or RewriteFilters in turn, and %" PRIu64
      " came under a cap that bound; %" PRIu64 " keys acknowledged; %" PRIu64
      " lookups after reopening, and no key lost\n",
      attempts, kills, capped, rows * kColumns, shared.keys_found.load());
}

}  // namespace
}  // namespace trommel::endurance

int main(int argc, char** argv) {
  using trommel::endurance::NumberArgument;
  trommel::endurance::RunCrashes(NumberArgument(argc, argv, 1, 200),
                                 NumberArgument(argc, argv, 2, 1));
}
