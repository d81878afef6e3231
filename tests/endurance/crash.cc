// Usage: trommel_crash [KILLS [SEED]]
//
// Kills a writer at random moments of its flushes and compactions. Each next
// writer, under another policy, must first find every acknowledged row.
#include <rocksdb/perf_context.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <random>
#include <thread>

#include "tests/endurance/workload.h"
#include "tests/support/temp_dir.h"

namespace trommel::endurance {
namespace {

// Memory that outlives a writer.
struct Shared {
  // Rows below this were synced, and the write returned.
  std::atomic<uint64_t> acknowledged_rows{0};
  std::atomic<uint64_t> keys_found{0};
  std::atomic<uint64_t> filter_passes{0};
  std::atomic<bool> writing{false};
  Activity activity;
};

void FindAcknowledgedRows(rocksdb::DB& db, Shared& shared) {
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  std::string value;
  for (uint64_t row = 0; row < shared.acknowledged_rows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const std::string key = CellKey(row, column);
      Check(db.Get({}, key, &value), key);
      if (value != CellValue(key)) Fail(key + " has the wrong value");
      ++shared.keys_found;
    }
  }
  shared.filter_passes += rocksdb::get_perf_context()->bloom_sst_hit_count;
}

// RocksDB's threads do not survive a fork, so only children open the database.
pid_t StartChild(const std::string& path, size_t configuration, bool write,
                 Shared& shared) {
  shared.writing = false;
  new (&shared.activity) Activity;
  const pid_t child = fork();
  if (child < 0) Fail("cannot fork");
  if (child > 0) return child;

  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const auto db = OpenDatabase(rocksdb::Env::Default(), path, configuration,
                               64 << 10, shared.activity);
  FindAcknowledgedRows(*db, shared);
  if (!write) std::_Exit(0);
  shared.writing = true;
  for (;; ++shared.acknowledged_rows) {
    Check(PutRow(*db, shared.acknowledged_rows, /*sync=*/true), "write");
  }
}

// Returns whether one of `jobs` was still running when the child died.
bool KillDuring(const Activity::Jobs& jobs, pid_t child, const Shared& shared,
                std::mt19937_64& random) {
  using std::chrono::microseconds;
  int status = 0;
  while (!shared.writing || !jobs.running()) {
    if (waitpid(child, &status, WNOHANG) != 0) Fail("the writer ended early");
    std::this_thread::sleep_for(microseconds(100));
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
  const test::TempDir directory;
  std::mt19937_64 random(seed);

  // A kill that comes after its job has ended is checked, but does not count.
  uint64_t attempts = 0;
  for (uint64_t hits = 0; hits < kills; ++attempts) {
    const pid_t child =
        StartChild(directory.path(), attempts, /*write=*/true, shared);
    const Activity::Jobs& jobs =
        hits % 2 == 0 ? shared.activity.flushes : shared.activity.compactions;
    if (KillDuring(jobs, child, shared, random)) ++hits;
  }

  int status = 0;
  waitpid(StartChild(directory.path(), 0, /*write=*/false, shared), &status, 0);
  if (status != 0) Fail("the last reopening failed");
  if (shared.filter_passes == 0) Fail("no lookup went through a filter");
  std::printf("%" PRIu64 " kills, %" PRIu64
              " of them during a flush or a "
              "compaction; %" PRIu64 " keys acknowledged; %" PRIu64
              " lookups after reopening, and no key lost\n",
              attempts, kills, shared.acknowledged_rows * kColumns,
              shared.keys_found.load());
}

}  // namespace
}  // namespace trommel::endurance

int main(int argc, char** argv) {
  using trommel::endurance::NumberArgument;
  trommel::endurance::RunCrashes(NumberArgument(argc, argv, 1, 200),
                                 NumberArgument(argc, argv, 2, 1));
}
