#include "bench/micro/measure.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/micro/keys.h"
#include "bench/micro/stopwatch.h"

namespace trommel::micro {
namespace {

constexpr size_t kBatchKeys = 32;

// Keys, and the reader that each is put to.
struct Probes {
  KeyChunk keys;
  std::array<rocksdb::FilterBitsReader*, KeyChunk::kKeys> readers;
};

size_t CountSingly(const Probes& probes) {
  size_t passes = 0;
  for (size_t i = 0; i < KeyChunk::kKeys; ++i) {
    passes += probes.readers[i]->MayMatch(probes.keys[i]) ? 1 : 0;
  }
  return passes;
}

size_t CountInBatches(const Probes& probes) {
  std::array<rocksdb::Slice, kBatchKeys> keys;
  std::array<rocksdb::Slice*, kBatchKeys> pointers;
  for (size_t i = 0; i < kBatchKeys; ++i) pointers[i] = &keys[i];
  size_t passes = 0;
  for (size_t first = 0; first < KeyChunk::kKeys; first += kBatchKeys) {
    for (size_t i = 0; i < kBatchKeys; ++i) keys[i] = probes.keys[first + i];
    std::array<bool, kBatchKeys> answers;
    probes.readers[first]->MayMatch(kBatchKeys, pointers.data(),
                                    answers.data());
    for (const bool answer : answers) passes += answer ? 1 : 0;
  }
  return passes;
}

// Returns how many of the probes passed.
size_t RunProbes(benchmark::State& state, const Contender& contender,
                 Scale scale, bool present) {
  // Copies miss the cache as different filters would, and are quicker to make.
  const std::vector<std::string> blocks(scale.filters,
                                        contender.Block(scale.keys).ToString());
  std::vector<std::unique_ptr<rocksdb::FilterBitsReader>> readers;
  readers.reserve(blocks.size());
  for (const std::string& block : blocks)
    readers.push_back(contender.Open(block));

  const auto count = scale.batched ? CountInBatches : CountSingly;
  const auto probes = std::make_unique<Probes>();
  uint64_t number = kFirstAbsentKey;
  size_t passes = 0;
  Stopwatch clock(state);
  while (state.KeepRunningBatch(KeyChunk::kKeys)) {
    for (size_t i = 0; i < KeyChunk::kKeys; ++i, ++number) {
      probes->keys.Set(i, present ? Reduce(Mix(number), scale.keys) : number);
      probes->readers[i] = readers[Reduce(Mix(~number), scale.filters)].get();
    }
    clock.Start();
    passes += count(*probes);
    clock.Stop();
  }
  return passes;
}

double ReportBits(benchmark::State& state, rocksdb::Slice block, Scale scale) {
  return state.counters["bits"] = 8 * static_cast<double>(block.size()) /
                                  static_cast<double>(scale.keys);
}

// Zero if the system does not say.
double PeakResidentBytes() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

bool ResetPeakResidentBytes() {
#ifdef __GLIBC__
  // Or a build could reuse freed memory without being charged for it.
  malloc_trim(0);
#endif
  return (std::ofstream("/proc/self/clear_refs") << "5" << std::flush).good();
}

}  // namespace

void MeasureBuild(benchmark::State& state, const Contender& contender,
                  Scale scale) {
  BuiltBlock block;
  Stopwatch clock(state);
  while (state.KeepRunningBatch(static_cast<int64_t>(scale.keys))) {
    clock.Start();
    block = contender.Build(scale.keys, &clock);
    clock.Stop();
  }
  ReportBits(state, block.bytes, scale);
}

void MeasurePeakMemory(benchmark::State& state, const Contender& contender,
                       Scale scale) {
  if (!ResetPeakResidentBytes()) {
    state.SkipWithError("cannot reset the peak: needs /proc/self/clear_refs");
    return;
  }
  const double before = PeakResidentBytes();
  MeasureBuild(state, contender, scale);
  state.counters["peak_bytes_per_key"] =
      (PeakResidentBytes() - before) / static_cast<double>(scale.keys);
}

void MeasureAbsent(benchmark::State& state, const Contender& contender,
                   Scale scale) {
  const auto passes = static_cast<double>(
      RunProbes(state, contender, scale, /*present=*/false));
  const double rate = passes / static_cast<double>(state.iterations());
  const double bits = ReportBits(state, contender.Block(scale.keys), scale);
  state.counters["fp_count"] = passes;
  state.counters["fp_rate"] = rate;
  if (rate > 0 && rate < 1) {
    state.counters["overhead_pct"] = 100 * (bits / -std::log2(rate) - 1);
  }
}

void MeasurePresent(benchmark::State& state, const Contender& contender,
                    Scale scale) {
  const size_t passes = RunProbes(state, contender, scale, /*present=*/true);
  if (passes != static_cast<size_t>(state.iterations())) {
    throw std::runtime_error(contender.name() + " lost a key");
  }
  ReportBits(state, contender.Block(scale.keys), scale);
}

}  // namespace trommel::micro
