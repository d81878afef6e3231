#include "bench/reads/lookups.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>
#include <optional>
#include <string>
#include <utility>

#include "bench/common/parallel.h"
#include "bench/common/status.h"
#include "tools/common/progress.h"

namespace trommel::bench {
namespace {

// The keys of one call, and its answers.
class Call {
 public:
  explicit Call(const DataSet& data) : data_(data) {}

  void Reset(size_t size) {
    texts_.resize(size);
    keys_.resize(size);
    expected_.resize(size);
    statuses_.resize(size);
    values_.resize(size);
    for (rocksdb::PinnableSlice& value : values_) value.Reset();
  }

  void SetKey(size_t slot, size_t index, bool is_live) {
    keys_[slot] = data_.key(index);
    expected_[slot] = is_live ? std::optional(index) : std::nullopt;
  }

  void SetMissingKey(size_t slot, Random& random) {
    data_.MakeMissingKey(random, texts_[slot]);
    keys_[slot] = texts_[slot];
    expected_[slot] = std::nullopt;
  }

  void Get(rocksdb::DB& db, const rocksdb::ReadOptions& options) {
    statuses_[0] =
        db.Get(options, db.DefaultColumnFamily(), keys_[0], values_.data());
  }

  void MultiGet(rocksdb::DB& db, const rocksdb::ReadOptions& options) {
    db.MultiGet(options, db.DefaultColumnFamily(), keys_.size(), keys_.data(),
                values_.data(), statuses_.data());
  }

  void Judge(WrongAnswers& wrong) {
    for (size_t i = 0; i < keys_.size(); ++i) {
      if (statuses_[i].IsNotFound()) {
        if (expected_[i]) ++wrong.lost_keys;
        continue;
      }
      Check(statuses_[i], "cannot look up a key");
      if (expected_[i]) data_.MakeValue(*expected_[i], expected_value_);
      if (!expected_[i] || values_[i] != expected_value_) {
        ++wrong.wrong_answers;
      }
    }
  }

 private:
  const DataSet& data_;
  std::vector<std::string> texts_;
  std::vector<rocksdb::Slice> keys_;
  std::vector<std::optional<size_t>> expected_;
  std::vector<rocksdb::Status> statuses_;
  std::vector<rocksdb::PinnableSlice> values_;
  std::string expected_value_;
};

double Percentile(std::vector<float>& samples, double share) {
  const auto rank = static_cast<ptrdiff_t>(std::ceil(share * samples.size()));
  const auto at = samples.begin() + rank - 1;
  std::nth_element(samples.begin(), at, samples.end());
  return *at;
}

}  // namespace

Prober::Prober(const Settings& settings, const DataSet& data,
               std::vector<bool> live)
    : settings_(settings), data_(data), live_(std::move(live)) {}

void Prober::CheckAllKeys(rocksdb::DB& db) {
  const size_t threads = CoreCount();
  std::vector<std::future<WrongAnswers>> parts;
  for (size_t i = 0; i < threads; ++i) {
    parts.push_back(std::async(std::launch::async, [this, &db, i, threads] {
      return CheckKeys(db, data_.size() * i / threads,
                       data_.size() * (i + 1) / threads);
    }));
  }
  for (std::future<WrongAnswers>& part : parts) wrong_.Add(part.get());
}

// A filter has one entry point for Get and one for MultiGet, so both are used.
WrongAnswers Prober::CheckKeys(rocksdb::DB& db, size_t begin,
                               size_t end) const {
  constexpr size_t kBatch = 32;
  constexpr size_t kGetsPerBatch = 4;
  const rocksdb::ReadOptions options;
  WrongAnswers wrong;
  Call call(data_);
  for (size_t turn = 0; begin < end; ++turn) {
    ThrowIfInterrupted();
    const bool batched = turn % (kGetsPerBatch + 1) == 0;
    const size_t size = batched ? std::min(kBatch, end - begin) : 1;
    call.Reset(size);
    for (size_t slot = 0; slot < size; ++slot, ++begin) {
      call.SetKey(slot, begin, live_[begin]);
    }
    batched ? call.MultiGet(db, options) : call.Get(db, options);
    call.Judge(wrong);
  }
  return wrong;
}

Measurement Prober::Measure(rocksdb::DB& db, const ReadCounters& counters,
                            StopAt stop) {
  rocksdb::ReadOptions options;
  options.fill_cache = false;
  Random random(settings_.seed, Random::Use::kLookups);
  return Run(db, options, random, counters, stop);
}

Measurement Prober::MeasureWarm(rocksdb::DB& db, const ReadCounters& counters,
                                StopAt warm_up, StopAt stop) {
  Random warm_up_random(settings_.seed, Random::Use::kWarmUp);
  Run(db, {}, warm_up_random, counters, warm_up);
  Random random(settings_.seed, Random::Use::kLookups);
  return Run(db, {}, random, counters, stop);
}

Measurement Prober::Run(rocksdb::DB& db, const rocksdb::ReadOptions& options,
                        Random& random, const ReadCounters& counters,
                        StopAt stop) {
  using Clock = std::chrono::steady_clock;
  constexpr size_t kCallsPerProgress = 1024;
  const bool batched = settings_.workload == Workload::kMultiGet;
  const bool mixed = settings_.workload == Workload::kMixed;
  const uint64_t batch = batched ? settings_.batch : 1;

  tools::ProgressBar progress("Looking up", stop.lookups);
  Call call(data_);
  Measurement result;
  std::vector<float> micros;
  double total_micros = 0;
  uint64_t done = 0;
  while (done < stop.lookups && result.missing.data_reads < stop.wasted_reads &&
         result.Total().block_reads() < stop.block_reads) {
    ThrowIfInterrupted();
    const size_t size = std::min(batch, stop.lookups - done);
    call.Reset(size);
    // The first is a miss, so that there is always one to report on.
    const bool hit = mixed && done > 0 && random.Chance(settings_.hit_share);
    if (hit) {
      size_t index = random.Below(data_.size());
      while (!live_[index]) index = random.Below(data_.size());
      call.SetKey(0, index, true);
    } else {
      for (size_t slot = 0; slot < size; ++slot) {
        call.SetMissingKey(slot, random);
      }
    }

    const uint64_t data_before = counters.data;
    const uint64_t metadata_before = counters.metadata;
    const Clock::time_point start = Clock::now();
    batched ? call.MultiGet(db, options) : call.Get(db, options);
    const std::chrono::duration<float, std::micro> took = Clock::now() - start;

    call.Judge(wrong_);
    Tally& tally = hit ? result.present : result.missing;
    tally.lookups += size;
    tally.data_reads += counters.data - data_before;
    tally.metadata_reads += counters.metadata - metadata_before;
    micros.push_back(took.count());
    total_micros += took.count();
    done += size;
    if (micros.size() % kCallsPerProgress == 0) {
      progress.Advance(kCallsPerProgress * batch);
    }
  }
  result.lookups_per_second = 1e6 * done / total_micros;
  result.p50_micros = Percentile(micros, 0.5);
  result.p99_micros = Percentile(micros, 0.99);
  return result;
}

}  // namespace trommel::bench
