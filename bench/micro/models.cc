// Measures again the fitted constants of the kinds' models, as model/WHAT/...
// Only the counters mean anything: ignore the times.
#include "bench/micro/models.h"

#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/hash.h"
#include "core/block/bloom/model.h"
#include "core/block/cuckoo/kernels.h"
#include "core/block/ribbon/build.h"
#include "core/block/ribbon/model.h"
#include "core/block/ribbon/ribbon.h"
#include "core/block/ribbon/shape.h"

namespace trommel::micro {
namespace {

namespace bloom = block::bloom;
namespace cuckoo = block::cuckoo;
namespace ribbon = block::ribbon;

block::HashList SomeHashes(size_t count, uint64_t seed) {
  block::HashList hashes;
  for (size_t i = 0; i < count; ++i) hashes.Add(Rehash(i, seed << 32));
  return hashes;
}

// The mean of several builds.
struct RibbonMeans {
  // Bits stored per key that are not result bits.
  double waste_bits = 0;
  double bumped_share = 0;
};

RibbonMeans BuildRibbons(size_t keys, size_t bytes, ribbon::Tuning tuning) {
  const size_t builds = 1 + 1'000'000 / keys;
  RibbonMeans means;
  for (size_t seed = 0; seed < builds; ++seed) {
    const block::Payload payload =
        ribbon::BuildPayload(SomeHashes(keys, seed), bytes, 0, tuning);
    const ribbon::Shape shape =
        ribbon::Shape::Parse({payload.data.get(), payload.size},
                             payload.parameter)
            .value_or(ribbon::Shape());
    means.waste_bits += (8.0 * payload.size / keys -
                         1.0 * shape.SolutionBytes() / shape.stored_blocks) /
                        builds;
    means.bumped_share +=
        (1 - 1.0 * shape.layer_blocks[0] / shape.stored_blocks) / builds;
  }
  return means;
}

void RibbonWaste(benchmark::State& state) {
  const auto keys = static_cast<size_t>(state.range(0));
  const size_t bytes = keys * state.range(1) / 8;
  while (state.KeepRunning()) {
    state.counters["waste_bits"] =
        BuildRibbons(keys, bytes, ribbon::TuningFor(keys, bytes)).waste_bits;
    state.counters["model_waste_bits"] =
        8.0 * bytes / keys - ribbon::ModelResultBits(keys, bytes);
  }
}

void RibbonTuning(benchmark::State& state) {
  constexpr size_t kKeys = 1'000'000;
  const size_t bytes = kKeys * state.range(0) / 8;
  ribbon::Tuning tuning = ribbon::TuningFor(kKeys, bytes);
  const auto shift = static_cast<unsigned>(state.range(1));
  if (shift == tuning.bucket_shift && state.range(2) == 100) {
    state.SetLabel("in use");
  }
  tuning.bucket_shift = shift;
  tuning.overload_per_mille = tuning.overload_per_mille * state.range(2) / 100;
  while (state.KeepRunning()) {
    const RibbonMeans means = BuildRibbons(kKeys, bytes, tuning);
    state.counters["overload_per_mille"] = tuning.overload_per_mille;
    state.counters["waste_bits"] = means.waste_bits;
    state.counters["bumped_pct"] = 100 * means.bumped_share;
  }
}

// With 32 result bits, nearly every false positive is a row in the band's span.
void RibbonFloor(benchmark::State& state) {
  constexpr size_t kKeys = 1'000'000;
  constexpr uint64_t kProbes = 100'000'000;
  ribbon::Tuning tuning = ribbon::TuningFor(kKeys, kKeys);
  tuning.max_depth = state.range(0);
  while (state.KeepRunning()) {
    const block::Payload payload =
        ribbon::BuildPayload(SomeHashes(kKeys, 0), 5 * kKeys, 0, tuning);
    const auto reader = ribbon::kKind.open({payload.data.get(), payload.size},
                                           payload.parameter);
    uint64_t passes = 0;
    for (uint64_t i = 0; i < kProbes; ++i) {
      passes += reader->MayContain(Rehash(kKeys + i, 0)) ? 1 : 0;
    }
    state.counters["fp_count"] = passes;
    state.counters["depth_minus_log2_rate"] =
        tuning.max_depth - std::log2(1.0 * passes / kProbes);
  }
}

// The least size at which one more probe lowers the modelled rate.
void BloomProbes(benchmark::State& state) {
  constexpr size_t kLines = 10'000;
  const auto probes = static_cast<int>(state.range(0));
  while (state.KeepRunning()) {
    size_t centibits = 100;
    for (;; ++centibits) {
      const size_t keys = kLines * bloom::kLineBits * 100 / centibits;
      if (bloom::FpRate(keys, {kLines, probes}) <
          bloom::FpRate(keys, {kLines, probes - 1})) {
        break;
      }
    }
    state.counters["from_bits_per_key"] = centibits / 100.0;
  }
}

void CuckooLoad(benchmark::State& state) {
  const auto keys = static_cast<size_t>(state.range(0));
  const size_t bucket_count =
      keys * 1000 / state.range(1) / cuckoo::kSlotsPerBucket;
  const cuckoo::Buckets buckets({bucket_count, 12, /*semi_sorted=*/false});
  const size_t builds = 2'000'000 / keys;
  while (state.KeepRunning()) {
    size_t failures = 0;
    for (size_t seed = 0; seed < builds; ++seed) {
      std::string data(buckets.shape().bytes(), '\0');
      const bool fits = cuckoo::ActiveKernels().fill(SomeHashes(keys, seed),
                                                     buckets, data.data());
      failures += fits ? 0 : 1;
    }
    state.counters["failed_pct"] = 100.0 * failures / builds;
  }
}

void AddModel(const char* name, void (*measure)(benchmark::State&),
              const std::vector<std::string>& argument_names,
              const std::vector<std::vector<int64_t>>& arguments) {
  benchmark::RegisterBenchmark(name, measure)
      ->ArgNames(argument_names)
      ->ArgsProduct(arguments)
      ->Iterations(1)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace

void AddModelBenchmarks() {
  AddModel("model/ribbon-waste", RibbonWaste, {"keys", "bits"},
           {{300, 3000, 1'000'000}, {4, 10, 16, 22, 26, 29, 32}});
  AddModel("model/ribbon-tuning", RibbonTuning,
           {"bits", "bucket_shift", "overload_pct_of_usual"},
           {{7, 10, 18, 26}, {2, 3, 4}, {50, 100, 150}});
  AddModel("model/ribbon-floor", RibbonFloor, {"depth"}, {{44, 48, 52}});
  AddModel("model/bloom-probes", BloomProbes, {"probes"},
           {benchmark::CreateDenseRange(2, bloom::kMaxProbes, 1)});
  AddModel("model/cuckoo-load", CuckooLoad, {"keys", "load_per_mille"},
           {{3000, 200'000}, {950, 960, 970, 975, 980, 985}});
}

}  // namespace trommel::micro
