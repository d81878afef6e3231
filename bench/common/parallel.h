// Runs several databases at once.
#pragma once

#include <rocksdb/env.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <future>
#include <thread>
#include <vector>

#include "plugin/rocksdb_version.h"

namespace trommel::bench {

inline size_t CoreCount() {
  return std::max(1U, std::thread::hardware_concurrency());
}

// Calls `task` with each index below `count`, in order, `jobs` at a time. Zero
// jobs means one for each core. Rethrows what a task throws.
inline void RunTasks(size_t count, size_t jobs,
                     const std::function<void(size_t)>& task) {
  jobs = std::min(count, jobs != 0 ? jobs : CoreCount());
  // The databases share these threads, and must not queue for them.
  for (const auto pool : {rocksdb::Env::LOW, rocksdb::Env::HIGH}) {
    rocksdb::Env::Default()->IncBackgroundThreadsIfNeeded(jobs, pool);
  }
  std::atomic<size_t> next = 0;
  std::vector<std::future<void>> workers;
  while (workers.size() < jobs) {
    workers.push_back(std::async(std::launch::async, [&] {
      for (size_t i = next++; i < count; i = next++) task(i);
    }));
  }
  for (std::future<void>& worker : workers) worker.get();
}

}  // namespace trommel::bench
