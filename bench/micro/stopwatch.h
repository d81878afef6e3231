// Times parts of a benchmark that was registered with UseManualTime().
#pragma once

#include <benchmark/benchmark.h>

#include <chrono>

namespace trommel::micro {

// State::PauseTiming() makes system calls. They can flush the TLB, and so add a
// tenth to a probe of a few nanoseconds.
class Stopwatch {
 public:
  explicit Stopwatch(benchmark::State& state) : state_(state) {}

  void Start() { start_ = Clock::now(); }
  void Stop() {
    state_.SetIterationTime(
        std::chrono::duration<double>(Clock::now() - start_).count());
  }

 private:
  using Clock = std::chrono::steady_clock;

  benchmark::State& state_;
  Clock::time_point start_;
};

}  // namespace trommel::micro
