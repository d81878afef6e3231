// Usage: trommel_stress [LOOKUPS [SEED]]
//
// Checks every answer of concurrent readers while other threads write, delete,
// ingest and compact, under each configuration in turn.
#include <rocksdb/env.h>
#include <rocksdb/perf_context.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/write_batch.h>

#include <algorithm>
#include <chrono>
#include <cinttypes>
#include <cstdio>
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
constexpr uint64_t kSteps = 40;

constexpr uint64_t RowOf(uint64_t stream, uint64_t index) {
  return index * kStreams + stream;
}

// Such a row is deleted one step after it was written.
constexpr bool IsDoomed(uint64_t index) { return index % 8 == 0; }

template <typename Condition>
void WaitUntil(Condition condition) {
  while (!condition()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

class Stress {
 public:
  Stress(size_t configuration, uint64_t lookups)
      : configuration_(configuration),
        lookups_per_step_(lookups / kSteps + 1),
        rows_per_step_(std::clamp<uint64_t>(lookups_per_step_ / 250, 32, 2000)),
        db_(OpenDatabase(env_.get(), "/db", configuration, rows_per_step_ * 512,
                         activity_)) {}

  // Returns the lookups checked.
  uint64_t Run(uint64_t seed) {
    std::vector<std::thread> threads;
    threads.reserve(kStreams + kReaders + 1);
    for (uint64_t stream = 0; stream < kStreams; ++stream) {
      threads.emplace_back([this, stream] { Author(stream); });
    }
    for (uint64_t reader = 0; reader < kReaders; ++reader) {
      threads.emplace_back(
          [this, seed, reader] { Read(seed * kReaders + reader); });
    }
    threads.emplace_back([this] { Compact(); });
    for (std::thread& thread : threads) thread.join();

    if (filter_passes_ == 0 || filter_refusals_ == 0)
      Fail("no filter was used");
    if (activity_.compactions.ended == 0) Fail("nothing was compacted");
    std::printf("%s: %" PRIu64 " lookups, %" PRIu64
                " refusals by a filter, "
                "%" PRIu64 " flushes, %" PRIu64 " compactions\n",
                ConfigurationName(configuration_).c_str(), lookups_.load(),
                filter_refusals_.load(), activity_.flushes.ended.load(),
                activity_.compactions.ended.load());
    return lookups_;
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
      if (stream == kIngestedStream) Ingest(first);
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
    }
  }

  void Delete(uint64_t row) {
    rocksdb::WriteBatch batch;
    for (int column = 0; column < kColumns; ++column) {
      Check(batch.Delete(CellKey(row, column)), "delete");
    }
    Check(db_->Write({}, &batch), "delete");
  }

  void Ingest(uint64_t first) {
    std::set<std::string> keys;
    for (uint64_t index = first; index < first + rows_per_step_; ++index) {
      for (int column = 0; column < kColumns; ++column) {
        keys.insert(CellKey(RowOf(kIngestedStream, index), column));
      }
    }
    const std::string path = "/ingested.sst";
    rocksdb::SstFileWriter writer(rocksdb::EnvOptions(), db_->GetOptions());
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

  // Looks up `count` keys, a fifth of them in a column that no row has.
  uint64_t CheckCells(size_t count, std::mt19937_64& random) const {
    std::vector<std::string> keys(count);
    std::vector<bool> exists(count);
    for (size_t i = 0; i < count; ++i) {
      const Row row = PickRow(random);
      const auto column = static_cast<int>(random() % (kColumns + 1));
      keys[i] = CellKey(row.number, column);
      exists[i] = row.exists && column < kColumns;
    }
    const std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
    std::vector<rocksdb::PinnableSlice> values(count);
    std::vector<rocksdb::Status> statuses(count);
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
      const std::string key = CellKey(row.number, column);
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
    rocksdb::SetPerfLevel(rocksdb::kEnableCount);
    for (uint64_t step = 0; step < kSteps; step = ReadersStep()) {
      for (const std::atomic<uint64_t>& done : steps_done_) {
        WaitUntil([&] { return done > step; });
      }
      uint64_t checked = CheckCells(2 + random() % 63, random);
      for (int i = 0; i < 16; ++i) checked += CheckCells(1, random);
      for (int i = 0; i < 2; ++i) checked += CheckRowScan(random);
      lookups_ += checked;
    }
    filter_passes_ += rocksdb::get_perf_context()->bloom_sst_hit_count;
    filter_refusals_ += rocksdb::get_perf_context()->bloom_sst_miss_count;
  }

  const size_t configuration_;
  const uint64_t lookups_per_step_;
  const uint64_t rows_per_step_;
  // In memory, or the run would mostly wait for its many syncs.
  const std::unique_ptr<rocksdb::Env> env_{
      rocksdb::NewMemEnv(rocksdb::Env::Default())};
  Activity activity_;
  const std::unique_ptr<rocksdb::DB> db_;
  std::atomic<uint64_t> steps_done_[kStreams] = {};
  std::atomic<uint64_t> lookups_{0};
  std::atomic<uint64_t> filter_passes_{0};
  std::atomic<uint64_t> filter_refusals_{0};
};

void RunStress(uint64_t lookups, uint64_t seed) {
  uint64_t checked = 0;
  for (size_t i = 0; i < ConfigurationCount(); ++i) {
    checked += Stress(i, lookups / ConfigurationCount()).Run(seed + i);
    std::fflush(stdout);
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
