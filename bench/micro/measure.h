// The policy benchmarks. One iteration is one key, so times are for one key.
#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>

#include "bench/micro/contender.h"

namespace trommel::micro {

struct Scale {
  size_t keys;
  // Each probe, or batch of them, goes to one of these at random.
  size_t filters = 1;
  // Whether keys are probed 32 at a time, as in MultiGet.
  bool batched = false;
};

void MeasureBuild(benchmark::State& state, const Contender& contender,
                  Scale scale);

// How far a build raises the resident memory of the process.
void MeasurePeakMemory(benchmark::State& state, const Contender& contender,
                       Scale scale);

// Throws if a key is lost.
void MeasurePresent(benchmark::State& state, const Contender& contender,
                    Scale scale);

// Also counts false positives.
void MeasureAbsent(benchmark::State& state, const Contender& contender,
                   Scale scale);

}  // namespace trommel::micro
