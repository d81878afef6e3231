// What every policy of a scene is given: the keys, the plan and the options.
#pragma once

#include <rocksdb/options.h>

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "bench/common/policies.h"
#include "bench/scenes/data_set.h"
#include "bench/scenes/load_plan.h"
#include "bench/scenes/scene.h"

namespace trommel::bench {

struct StorePolicy {
  Policy policy;
  bool optimize_for_hits = false;
};

// One entry of a comparison.
struct Contender {
  // What the report names. If the stores differ, it lists their policies.
  Policy policy;
  std::vector<StorePolicy> stores;
  // Whether the filters hold rows, in place of whole keys.
  bool row_filter = false;
};

// Policies may be played on it from many threads.
class Stage {
 public:
  // Throws Error.
  explicit Stage(const Scene& wanted);

  // Takes any name that --policy does, except kRibbonByLevel. Built-in ones
  // store `bits_per_key`.
  Contender Resolve(const std::string& name, double bits_per_key) const;

  // The built-in Ribbon that stores `bits_per_key` in files of this size.
  std::string RibbonFor(double bits_per_key, uint64_t keys_per_file) const;

  // A name in `work_dir` that no database has yet.
  std::string NewDatabaseName() const;

  const DataSet data;
  // With the real numbers of keys and flushes.
  const Scene scene;
  const std::vector<Flush> plan;
  const WorkDir work_dir;
  // Without a filter policy or a cache.
  const rocksdb::Options options;

 private:
  // Calibrations share one file.
  mutable std::mutex calibration_mutex_;
  mutable std::atomic<size_t> databases_ = 0;
};

}  // namespace trommel::bench
