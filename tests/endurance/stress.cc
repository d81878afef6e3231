// Usage: trommel_stress [LOOKUPS [SEED]]
//
// Checks every answer of concurrent readers while other threads write, delete,
// ingest, compact, rewrite filters and report, in several databases at once,
// under each configuration in turn.
#include <rocksdb/env.h>
#include <rocksdb/perf_context.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>
#include <rocksdb/write_batch.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <deque>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include "tests/endurance/workload.h"

namespace trommel::endurance {
namespace {

// Each stream of rows has one author. The last is ingested, the rest written.
constexpr uint64_t kStreams = 3;
constexpr uint64_t kIngestedStream = kStreams - 1;
constexpr uint64_t kReaders = 2;

// Authors and readers keep in step, so that they overlap from start to end.
constexpr uint64_t kSteps = 20;

constexpr uint64_t RowOf(uint64_t stream, uint64_t index) {
  return index * kStreams + stream;
}

// Such a row is deleted one step after it was written.
constexpr bool IsDoomed(uint64_t index) { return index % 8 == 0; }

// The most rows in one MultiGet, each with a column that no row has.
constexpr size_t kRowsPerBatch = 12;
constexpr size_t kCellsPerRow = kColumns + 1;

template <typename Condition>
void WaitUntil(Condition condition) {
  using std::chrono::microseconds;
  for (microseconds pause(100); !condition();
       pause = std::min(2 * pause, microseconds(20'000))) {
    std::this_thread::sleep_for(pause);
  }
}

// Of all the databases under one configuration.
struct Totals {
  Activity activity;
  std::atomic<uint64_t> lookups{0};
  std::atomic<uint64_t> found{0};
  std::atomic<uint64_t> filter_passes{0};
  std::atomic<uint64_t> filter_refusals{0};
};

// One database and its threads.
class Stress {
 public:
  Stress(const std::string& path, const Setup& setup, uint64_t lookups_per_step,
         uint64_t rows_per_step, Totals& totals)
      : lookups_per_step_(lookups_per_step),
        rows_per_step_(rows_per_step),
        totals_(totals),
        db_(OpenDatabase(env_.get(), path, setup, totals.activity)) {}

  void Start(uint64_t seed, std::vector<std::thread>& threads) {
    for (uint64_t stream = 0; stream < kStreams; ++stream) {
      threads.emplace_back([this, stream] { Author(stream); });
    }
    for (uint64_t reader = 0; reader < kReaders; ++reader) {
      threads.emplace_back(
          [this, seed, reader] { Read(seed * kReaders + reader); });
    }
    threads.emplace_back([this] { Compact(); });
  }

 private:
  // A row, and whether it exists for certain or is absent for certain.
  struct Row {
    uint64_t number;
    bool exists;
  };

  uint64_t ReadersStep() const { return lookups_ / lookups_per_step_; }

  void Author(uint64_t stream) {
    for (uint64_t step = 0; step <= kSteps; ++step) {
      WaitUntil([&] { return ReadersStep() + 1 >= step; });
      const uint64_t first = step * rows_per_step_;
      if (stream == kIngestedStream) Ingest(first, /*weak=*/step % 2 == 1);
      for (uint64_t index = first; index < first + rows_per_step_; ++index) {
        if (stream != kIngestedStream) {
          Check(PutRow(*db_, RowOf(stream, index), /*sync=*/false), "write");
        }
        if (step == 0) continue;
        const uint64_t earlier = index - rows_per_step_;
        if (IsDoomed(earlier)) {
          Delete(RowOf(stream, earlier));
        } else if (earlier % 8 == 1) {
          Check(PutRow(*db_, RowOf(stream, earlier), /*sync=*/false),
                "rewrite");
        }
      }
      ++steps_done_[stream];
      if (stream == kIngestedStream) {
        RewriteAndReport(*db_, rows_per_step_ * 1024, totals_.activity);
      }
    }
  }

  void Delete(uint64_t row) {
    rocksdb::WriteBatch batch;
    for (int column = 0; column < kColumns; ++column) {
      Check(batch.Delete(CellKey(RowPrefix(row), column)), "delete");
    }
    Check(db_->Write({}, &batch), "delete");
  }

  // A weak filter gives RewriteFilters work under every policy.
  void Ingest(uint64_t first, bool weak) {
    std::set<std::string> keys;
    for (uint64_t index = first; index < first + rows_per_step_; ++index) {
      for (int column = 0; column < kColumns; ++column) {
        keys.insert(CellKey(RowPrefix(RowOf(kIngestedStream, index)), column));
      }
    }
    const std::string path = "/ingested.sst";
    rocksdb::Options options = db_->GetOptions();
    if (weak) {
      rocksdb::BlockBasedTableOptions table;
      table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(3));
      options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
    }
    rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), options);
    Check(writer.Open(path), path);
    for (const std::string& key : keys) {
      Check(writer.Put(key, CellValue(key)), path);
    }
    Check(writer.Finish(), path);
    Check(db_->IngestExternalFile({path}, {}), path);
  }

  // Beside RocksDB's own compactions, a few of everything.
  void Compact() {
    rocksdb::CompactRangeOptions options;
    options.exclusive_manual_compaction = false;
    for (const uint64_t step : {kSteps / 8, kSteps / 2}) {
      WaitUntil([&] { return ReadersStep() >= step; });
      Check(db_->CompactRange(options, nullptr, nullptr), "compaction");
    }
  }

  Row PickRow(std::mt19937_64& random) const {
    const uint64_t stream = random() % kStreams;
    if (random() % 2 == 0) {
      const uint64_t never_written = (kSteps + 1) * rows_per_step_;
      return {RowOf(stream, never_written + (random() >> 8)), false};
    }
    const uint64_t written = steps_done_[stream] * rows_per_step_;
    uint64_t index = random() % written;
    // The latest step's doomed rows are being deleted right now.
    if (IsDoomed(index) && index + rows_per_step_ >= written) {
      index += index + 1 < written ? 1 : -1;
    }
    return {RowOf(stream, index), !IsDoomed(index)};
  }

  // One reader's lookups. It is kept from batch to batch.
  struct Batch {
    static constexpr size_t kCells = kRowsPerBatch * kCellsPerRow;

    std::array<std::string, kCells> keys;
    std::array<bool, kCells> exists;
    std::array<rocksdb::Slice, kCells> slices;
    std::array<rocksdb::PinnableSlice, kCells> values;
    std::array<rocksdb::Status, kCells> statuses;
    uint64_t found = 0;
  };

  // Looks up `count` cells, row by row from any column.
  uint64_t CheckCells(size_t count, Batch& batch,
                      std::mt19937_64& random) const {
    auto& [keys, exists, slices, values, statuses, found] = batch;
    auto column = static_cast<int>(random() % kCellsPerRow);
    for (size_t i = 0; i < count; column = 0) {
      const Row row = PickRow(random);
      const std::string prefix = RowPrefix(row.number);
      for (; column <= kColumns && i < count; ++column, ++i) {
        keys[i] = CellKey(prefix, column);
        slices[i] = keys[i];
        exists[i] = row.exists && column < kColumns;
      }
    }
    rocksdb::ColumnFamilyHandle* family = db_->DefaultColumnFamily();
    if (count == 1) {
      statuses[0] = db_->Get({}, family, slices[0], values.data());
    } else {
      db_->MultiGet({}, family, count, slices.data(), values.data(),
                    statuses.data());
    }
    for (size_t i = 0; i < count; ++i) {
      if (exists[i]) {
        Check(statuses[i], keys[i]);
        if (values[i] != CellValue(keys[i])) Fail(keys[i] + ": wrong value");
        values[i].Reset();
        ++found;
      } else if (!statuses[i].IsNotFound()) {
        Fail(keys[i] + " should be absent: " + statuses[i].ToString());
      }
    }
    return count;
  }

  uint64_t CheckRowScan(std::mt19937_64& random) const {
    const Row row = PickRow(random);
    const std::string prefix = RowPrefix(row.number);
    rocksdb::ReadOptions options;
    options.prefix_same_as_start = true;
    const std::unique_ptr<rocksdb::Iterator> cells(db_->NewIterator(options));
    int column = 0;
    for (cells->Seek(prefix); cells->Valid(); cells->Next(), ++column) {
      const std::string key = CellKey(prefix, column);
      if (cells->key() != key || cells->value() != CellValue(key)) {
        Fail(prefix + ": wrong cell " + cells->key().ToString());
      }
    }
    Check(cells->status(), prefix);
    if (column != (row.exists ? kColumns : 0)) {
      Fail(prefix + ": found " + std::to_string(column) + " columns");
    }
    return 1;
  }

  void Read(uint64_t seed) {
    std::mt19937_64 random(seed);
    Batch batch;
    rocksdb::SetPerfLevel(rocksdb::kEnableCount);
    for (uint64_t step = 0; step < kSteps; step = ReadersStep()) {
      for (const std::atomic<uint64_t>& done : steps_done_) {
        WaitUntil([&] { return done > step; });
      }
      uint64_t checked = CheckRowScan(random);
      for (int i = 0; i < 8; ++i) {
        checked += CheckCells(1, batch, random);
        checked +=
            CheckCells(2 + random() % (Batch::kCells - 1), batch, random);
      }
      lookups_ += checked;
      totals_.lookups += checked;
    }
    totals_.found += batch.found;
    totals_.filter_passes += rocksdb::get_perf_context()->bloom_sst_hit_count;
    totals_.filter_refusals +=
        rocksdb::get_perf_context()->bloom_sst_miss_count;
  }

  const uint64_t lookups_per_step_;
  const uint64_t rows_per_step_;
  Totals& totals_;
  // In memory, or the run would mostly wait for its many syncs.
  const std::unique_ptr<rocksdb::Env> env_{
      rocksdb::NewMemEnv(rocksdb::Env::Default())};
  const std::unique_ptr<rocksdb::DB> db_;
  std::atomic<uint64_t> steps_done_[kStreams] = {};
  std::atomic<uint64_t> lookups_{0};
};

void RunConfiguration(size_t configuration, uint64_t lookups, uint64_t seed,
                      Totals& totals) {
  const uint64_t per_step = lookups / kDatabases / kSteps + 1;
  const uint64_t rows = std::clamp<uint64_t>(per_step / 4000, 16, 2000);
  // The cap leaves each of the last keys and prefixes about four bits.
  const Setup setup = {
      configuration, rows * 512,
      kDatabases * kStreams * kSteps * rows * kCellsPerRow / 2048};
  std::deque<Stress> databases;
  std::vector<std::thread> threads;
  for (size_t i = 0; i < kDatabases; ++i) {
    databases
        .emplace_back("/db" + std::to_string(i), setup, per_step, rows, totals)
        .Start(seed * kDatabases + i, threads);
  }
  for (std::thread& thread : threads) thread.join();

  const Activity& activity = totals.activity;
  std::printf(
      "%s, %s: %" PRIu64 " lookups, %" PRIu64 " found, %" PRIu64
      " refusals by a filter, %" PRIu64 " flushes, %" PRIu64
      " compactions, %" PRIu64 " files rewritten\n",
      setup.Policy().c_str(), setup.IsPartitioned() ? "partitioned" : "full",
      totals.lookups.load(), totals.found.load(), totals.filter_refusals.load(),
      activity.flushes.ended.load(), activity.compactions.ended.load(),
      activity.rewrites.ended.load());
  std::fflush(stdout);
  if (totals.filter_passes == 0 || totals.filter_refusals == 0) {
    Fail("no filter was used");
  }
  if (activity.compactions.ended == 0) Fail("nothing was compacted");
  if (activity.rewrites.ended == 0) Fail("no filter was rewritten");
  if (setup.IsCapped() && activity.capped_reports == 0)
    Fail("the cap never bound");
}

void RunStress(uint64_t lookups, uint64_t seed) {
  uint64_t checked = 0;
  for (size_t i = 0; i < ConfigurationCount(); ++i) {
    Totals totals;
    RunConfiguration(i, lookups / ConfigurationCount(), seed + i, totals);
    checked += totals.lookups;
  }
  std::printf("%" PRIu64 " lookups checked, and no wrong answer\n", checked);
}

}  // namespace
}  // namespace trommel::endurance

int main(int argc, char** argv) {
  using trommel::endurance::NumberArgument;
  trommel::endurance::RunStress(NumberArgument(argc, argv, 1, 100'000'000),
                                NumberArgument(argc, argv, 2, 1));
}
