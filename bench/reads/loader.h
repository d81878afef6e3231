// Grows a database by flushes and compactions, one at a time, so that the same
// plan always gives the same tree.
#pragma once

#include <rocksdb/options.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bench/reads/data_set.h"
#include "bench/reads/database.h"
#include "bench/reads/load_plan.h"
#include "bench/reads/settings.h"
#include "bench/reads/tree.h"
#include "tools/common/progress.h"

namespace trommel::bench {

// What every contender is given.
struct Experiment {
  // Writes and removes a sample table at `scratch_path`.
  Experiment(const Settings& the_settings, const DataSet& the_data,
             const std::string& scratch_path);

  // With the real numbers of keys and flushes.
  Settings ActualSettings() const;

  // For a built-in Ribbon of `bits_per_key` in the files that hold most keys.
  Calibration CalibrationFor(double bits_per_key) const;

  std::vector<Policy> Resolve(const std::vector<std::string>& names,
                              const WorkDir& work_dir) const;

  const Settings& settings;
  const DataSet& data;
  LoadPlan plan;
  rocksdb::Options options;
};

// Of the directory of database `index`, from 0.
std::string DatabaseName(size_t index);

// Makes one file of level 0, without waiting for the compactions that follow.
void WriteAndFlush(const DataSet& data, const std::vector<Write>& writes,
                   rocksdb::DB& db);

// The schedule of TreeShape::kFixed: the level that takes in all above it when
// `flushes_left` remain. It counts flushes and not bytes, since filters add to
// a file's size and would sway RocksDB's own choice.
std::optional<int> ScheduledLevel(size_t flushes_left);

// Creates the database at `path`, and leaves it closed. Advances `progress` by
// one for each flush.
Tree Load(const Experiment& experiment, const Contender& contender,
          const std::string& path, tools::ProgressBar& progress);

}  // namespace trommel::bench
