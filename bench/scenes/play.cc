#include "bench/scenes/play.h"

#include <rocksdb/convenience.h>
#include <rocksdb/perf_context.h>
#include <rocksdb/perf_level.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "bench/common/await_compactions.h"
#include "bench/common/status.h"
#include "bench/reads/unsynced_file_system.h"
#include "bench/scenes/filter_rates.h"

namespace trommel::bench {
namespace {

// The data blocks that this thread has read, from a file or from the cache.
uint64_t DataBlockCount() {
  const rocksdb::PerfContext& perf = *rocksdb::get_perf_context();
  return perf.block_read_count + perf.block_cache_hit_count -
         perf.index_block_read_count - perf.block_cache_index_hit_count -
         perf.filter_block_read_count - perf.block_cache_filter_hit_count;
}

// One policy's database, from its first flush to its last.
class Play {
 public:
  Play(const Experiment& experiment, const Policy& policy, std::string path)
      : experiment_(experiment),
        settings_(experiment.settings),
        flushes_(experiment.plan.flushes().size()),
        path_(std::move(path)),
        traffic_(experiment),
        random_(settings_.seed, Random::Use::kLookups) {
    outcome_.policy = policy;
  }

  SceneOutcome Run(tools::ProgressBar& progress) {
    Surveyor surveyor(experiment_, outcome_.policy);
    rocksdb::SetPerfLevel(rocksdb::kEnableCount);
    for (size_t flush = 0; flush < flushes_; ++flush) {
      ThrowIfInterrupted();
      if (flush == 0 ||
          (settings_.scene->restart && flush == FirstLateFlush(flushes_))) {
        Open();
      }
      if (settings_.scene->window) Expire(flush);
      WriteAndFlush(experiment_.data, experiment_.plan.flushes()[flush], db());
      Check(AwaitCompactions(db()), path_);
      traffic_.Advance(flush, first_kept_);
      const CountedReads counted = LookUp();
      if (IsCheckpoint(flush)) {
        outcome_.checkpoints.push_back(surveyor.Survey(db(), traffic_));
        outcome_.checkpoints.back().flushes = flush + 1;
        outcome_.checkpoints.back().counted = counted;
      }
      progress.Advance(1);
    }
    db_.reset();
    outcome_.error = MeasureWastedReads(outcome_.policy, surveyor.filters(),
                                        outcome_.checkpoints);
    Average();
    return outcome_;
  }

 private:
  rocksdb::DB& db() { return **db_; }

  void Open() {
    db_.reset();
    db_.emplace(ContenderOptions(settings_, experiment_.options,
                                 {outcome_.policy}, DataCache::kOn),
                path_, NewUnsyncedFileSystem());
  }

  // Ten times in each window, deletes the keys that have left it.
  void Expire(size_t flush) {
    const size_t window = std::max<size_t>(1, flushes_ * 100 / kSceneFlushes);
    if (flush <= window || flush % std::max<size_t>(1, window / 10) != 0) {
      return;
    }
    const DataSet& data = experiment_.data;
    first_kept_ = (flush - window) * data.size() / flushes_;
    const rocksdb::Slice begin = data.key(0);
    const rocksdb::Slice end = data.key(first_kept_);
    rocksdb::ColumnFamilyHandle* family = db().DefaultColumnFamily();
    Check(DeleteFilesInRange(&db(), family, &begin, &end, false), path_);
    Check(db().DeleteRange({}, family, begin, end), path_);
  }

  CountedReads LookUp() {
    const uint64_t blocks_before = DataBlockCount();
    uint64_t found = 0;
    const rocksdb::ReadOptions options;
    std::string missing;
    std::string value;
    for (uint32_t i = 0; i < settings_.lookups_per_flush; ++i) {
      const std::optional<size_t> key = traffic_.Draw(random_, missing);
      const rocksdb::Status status =
          db().Get(options, key ? experiment_.data.key(*key) : missing, &value);
      if (!status.IsNotFound()) Check(status, "cannot look up a key");
      found += status.ok();
      outcome_.lost_keys += key && !status.ok();
    }
    return {settings_.lookups_per_flush,
            DataBlockCount() - blocks_before - found};
  }

  // They are spread evenly over the late flushes, and end with the last.
  bool IsCheckpoint(size_t flush) const {
    const size_t first = FirstLateFlush(flushes_);
    if (flush < first) return false;
    const auto due = [&](size_t done) {
      return done * settings_.checkpoints / (flushes_ - first);
    };
    return due(flush - first + 1) > due(flush - first);
  }

  void Average() {
    const double count = outcome_.checkpoints.size();
    for (const Checkpoint& checkpoint : outcome_.checkpoints) {
      const FileLoad total = checkpoint.Total();
      outcome_.wasted_reads += total.wasted_reads / count;
      outcome_.limit += checkpoint.Limit(settings_.bits_per_key) / count;
      outcome_.bits_per_key += total.bits_per_key() / count;
      outcome_.highest_bits_per_key =
          std::max(outcome_.highest_bits_per_key, total.bits_per_key());
      outcome_.counted.lookups += checkpoint.counted.lookups;
      outcome_.counted.wasted_reads += checkpoint.counted.wasted_reads;
    }
  }

  const Experiment& experiment_;
  const Settings& settings_;
  const size_t flushes_;
  const std::string path_;
  Traffic traffic_;
  Random random_;
  size_t first_kept_ = 0;
  std::optional<Database> db_;
  SceneOutcome outcome_;
};

}  // namespace

SceneOutcome PlayScene(const Experiment& experiment, const Policy& policy,
                       const std::string& path, tools::ProgressBar& progress) {
  return Play(experiment, policy, path).Run(progress);
}

}  // namespace trommel::bench
