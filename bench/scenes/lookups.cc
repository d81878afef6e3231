#include "bench/scenes/lookups.h"

#include <rocksdb/perf_context.h>
#include <rocksdb/perf_level.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "bench/common/parallel.h"
#include "bench/common/status.h"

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

  Traffic::Lookup Draw(size_t slot, const Traffic& traffic, bool may_find,
                       Random& random) {
    const Traffic::Lookup lookup = traffic.Draw(random, may_find, texts_[slot]);
    keys_[slot] = lookup.key ? data_.key(*lookup.key) : texts_[slot];
    expected_[slot] = lookup.key;
    return lookup;
  }

  void Get(const OpenStore& store, const rocksdb::ReadOptions& options) {
    statuses_[0] =
        store.db->Get(options, store.family, keys_[0], values_.data());
  }

  void MultiGet(const OpenStore& store, const rocksdb::ReadOptions& options) {
    store.db->MultiGet(options, store.family, keys_.size(), keys_.data(),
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

// Of this thread. Every data block that it has used counts as wasted here.
Tally ReadsSoFar() {
  const rocksdb::PerfContext& perf = *rocksdb::get_perf_context();
  Tally reads;
  reads.metadata_reads =
      perf.index_block_read_count + perf.filter_block_read_count;
  reads.data_reads = perf.block_read_count - reads.metadata_reads;
  reads.wasted_reads = reads.data_reads + perf.block_cache_hit_count -
                       perf.block_cache_index_hit_count -
                       perf.block_cache_filter_hit_count;
  return reads;
}

// A filter has one entry point for Get and one for MultiGet, so both are used.
WrongAnswers CheckKeys(const DataSet& data, const Traffic& traffic,
                       const OpenStore& store, size_t begin, size_t end) {
  constexpr size_t kBatch = 32;
  constexpr size_t kGetsPerBatch = 4;
  const rocksdb::ReadOptions options;
  WrongAnswers wrong;
  Call call(data);
  for (size_t turn = 0; begin < end; ++turn) {
    ThrowIfInterrupted();
    const bool batched = turn % (kGetsPerBatch + 1) == 0;
    const size_t size = batched ? std::min(kBatch, end - begin) : 1;
    call.Reset(size);
    for (size_t slot = 0; slot < size; ++slot, ++begin) {
      call.SetKey(slot, begin, traffic.IsLive(begin));
    }
    batched ? call.MultiGet(store, options) : call.Get(store, options);
    call.Judge(wrong);
  }
  return wrong;
}

}  // namespace

void Tally::Add(const Tally& other) {
  lookups += other.lookups;
  data_reads += other.data_reads;
  metadata_reads += other.metadata_reads;
  wasted_reads += other.wasted_reads;
}

Tally Measurement::Total() const {
  Tally total = missing;
  total.Add(present);
  return total;
}

WrongAnswers CheckAllKeys(const DataSet& data, const Traffic& traffic,
                          const OpenStore& store) {
  const size_t threads = CoreCount();
  std::vector<std::future<WrongAnswers>> parts;
  parts.reserve(threads);
  for (size_t i = 0; i < threads; ++i) {
    parts.push_back(std::async(std::launch::async, [&, i] {
      return CheckKeys(data, traffic, store, data.size() * i / threads,
                       data.size() * (i + 1) / threads);
    }));
  }
  WrongAnswers wrong;
  for (std::future<WrongAnswers>& part : parts) wrong.Add(part.get());
  return wrong;
}

Prober::Prober(const Scene& scene, const DataSet& data, const Traffic& traffic)
    : scene_(scene),
      data_(data),
      traffic_(traffic),
      random_(scene.seed, Random::Use::kLookups) {}

bool Prober::Run(const std::vector<OpenStore>& stores, StopAt stop,
                 uint64_t turn) {
  using Clock = std::chrono::steady_clock;
  const bool batched = scene_.workload == Workload::kMultiGet;
  const uint64_t batch = batched ? scene_.batch : 1;
  rocksdb::ReadOptions options;
  options.fill_cache = scene_.form != Scene::Form::kTree;
  rocksdb::SetPerfLevel(rocksdb::kEnableCount);
  result_.stores.resize(stores.size());

  Call call(data_);
  for (uint64_t in_turn = 0; in_turn < turn; in_turn += batch) {
    ThrowIfInterrupted();
    const Tally total = result_.Total();
    if (total.lookups >= stop.lookups ||
        total.block_reads() >= stop.block_reads ||
        result_.missing.data_reads >= stop.wasted_reads) {
      return true;
    }
    const size_t size = std::min(batch, stop.lookups - total.lookups);
    // A mix begins with a miss, so that there is always one to report on.
    const bool may_find =
        scene_.workload != Workload::kMixed || total.lookups > 0;
    call.Reset(size);
    Traffic::Lookup lookup;
    for (size_t slot = 0; slot < size; ++slot) {
      lookup = call.Draw(slot, traffic_, may_find, random_);
    }

    const OpenStore& store = stores[lookup.store];
    const Tally before = ReadsSoFar();
    const Clock::time_point start = Clock::now();
    batched ? call.MultiGet(store, options) : call.Get(store, options);
    const std::chrono::duration<float, std::micro> took = Clock::now() - start;
    const Tally after = ReadsSoFar();

    call.Judge(wrong_);
    const uint64_t used = after.wasted_reads - before.wasted_reads;
    const Tally reads = {size, after.data_reads - before.data_reads,
                         after.metadata_reads - before.metadata_reads,
                         lookup.key && used > 0 ? used - 1 : used};
    (lookup.key ? result_.present : result_.missing).Add(reads);
    result_.stores[lookup.store].Add(reads);
    micros_.push_back(took.count());
  }
  return false;
}

Measurement Prober::Take() {
  Measurement result = std::exchange(result_, {});
  if (micros_.empty()) return result;
  const auto percentile = [&](double share) {
    const auto rank = static_cast<ptrdiff_t>(std::ceil(share * micros_.size()));
    std::nth_element(micros_.begin(), micros_.begin() + rank - 1,
                     micros_.end());
    return micros_[rank - 1];
  };
  result.lookups_per_second =
      1e6 * result.Total().lookups /
      std::accumulate(micros_.begin(), micros_.end(), 0.0);
  result.p50_micros = percentile(0.5);
  result.p99_micros = percentile(0.99);
  micros_.clear();
  return result;
}

}  // namespace trommel::bench
