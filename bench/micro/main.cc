// trommel-microbench: which measurements are taken, of which filters.
#include <benchmark/benchmark.h>
#include <rocksdb/version.h>

#include <cstdio>
#include <exception>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "bench/micro/contender.h"
#include "bench/micro/measure.h"
#include "bench/micro/models.h"
#include "core/base/simd.h"
#include "core/block/kind.h"

namespace trommel::micro {
namespace {

constexpr char kUsage[] =
    R"(Times filters through RocksDB's policy interface, for one 24-byte key.

Benchmarks are named WHAT/KEYS/FILTER:BITS[/INSTRUCTION SET], where WHAT is
  build, absent, present   one operation, hashing included
  batch, batch-present     absent or present keys, 32 at a time
  sampling                 absent keys under trommel:10
  rate                     absent keys at many sizes, for the counters
  peak                     the memory that one large build takes
KEYS of 64x1000000 means 64 filters probed at random, so out of the CPU's cache.
Names that start with model/ measure the constants of the kinds' models, and
those with library/ time the filter library.

Read the Time column: CPU also counts making the keys.

Counters: bits (stored, per key), fp_count, fp_rate, and overhead_pct (bits over
log2(1 / fp_rate), less one). A longer --benchmark_min_time sharpens a rate.
BITS of builtin.ribbon is RocksDB's "Bloom equivalent": 10 stores about 7.

Examples:
  trommel-microbench --benchmark_filter='^absent/1000000/'
  trommel-microbench --benchmark_filter='^rate/100000/.*bloom'
  trommel-microbench --benchmark_filter=^peak --benchmark_format=json

)";

using Measure = void (*)(benchmark::State&, const Contender&, Scale);

struct Subject {
  Contender contender;
  // If none, the best there is, or a built-in filter.
  std::optional<Simd> simd = std::nullopt;
};

// The sizes at which a kind is timed. trommel:10 gives the ribbon about 9.45
// bits per key in the last level, 12.9 in the one above, and 18 in the top
// ones.
std::vector<double> UsualBits(std::string_view kind) {
  if (kind == "bloom") return {10};
  if (kind == "ribbon") return {7, 9.45, 12.9, 18};
  return {12.6};
}

std::vector<Subject> AtUsualBits(const std::vector<std::optional<Simd>>& sets) {
  // The built-in Ribbon stores about 7 and 9.45 bits per key.
  std::vector<Subject> subjects = {{Contender::BuiltInBloom(10)},
                                   {Contender::BuiltInRibbon(10)},
                                   {Contender::BuiltInRibbon(13.7)}};
  for (const block::Kind* kind : block::Kinds()) {
    for (const double bits : UsualBits(kind->name)) {
      for (const std::optional<Simd> simd : sets) {
        subjects.push_back({Contender::Trommel(kind->name, bits), simd});
      }
    }
  }
  return subjects;
}

std::vector<Subject> AtManyBits() {
  std::vector<Subject> subjects;
  // These store about 7, 10 and 16 bits.
  for (const double bits : {10.0, 14.7, 26.0}) {
    subjects.push_back({Contender::BuiltInRibbon(bits)});
  }
  for (const double bits :
       {5.0, 7.0, 7.5, 9.45, 10.0, 12.6, 16.0, 18.0, 20.0, 24.0}) {
    subjects.push_back({Contender::BuiltInBloom(bits)});
    for (const block::Kind* kind : block::Kinds()) {
      subjects.push_back({Contender::Trommel(kind->name, bits)});
    }
  }
  return subjects;
}

void Add(const std::string& what, Measure measure,
         const std::vector<Subject>& subjects,
         std::initializer_list<Scale> scales, bool batched = false) {
  for (Scale scale : scales) {
    scale.batched = batched;
    std::string prefix = what + "/";
    if (scale.filters > 1) prefix += std::to_string(scale.filters) + "x";
    prefix += std::to_string(scale.keys) + "/";
    for (const Subject& subject : subjects) {
      std::string name = prefix + subject.contender.name();
      if (subject.simd) name.append("/").append(SimdName(*subject.simd));
      benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
        const ScopedSimd scope(subject.simd.value_or(ActiveSimd()));
        measure(state, subject.contender, scale);
      })->UseManualTime();
    }
  }
}

void AddPolicyBenchmarks() {
  const std::vector<Simd> sets = SupportedSimd();
  const std::vector<Subject> timed = AtUsualBits({sets.begin(), sets.end()});
  constexpr Scale kPartition = {3'000};
  constexpr Scale kSmall = {100'000};
  constexpr Scale kLarge = {1'000'000};
  const auto probed = {kPartition, kSmall, kLarge, Scale{kLarge.keys, 64}};
  Add("build", MeasureBuild, timed, {kPartition, kSmall, kLarge, {10'000'000}});
  Add("absent", MeasureAbsent, timed, probed);
  Add("present", MeasurePresent, timed, probed);
  Add("batch", MeasureAbsent, timed, probed, /*batched=*/true);
  Add("batch-present", MeasurePresent, timed, probed, /*batched=*/true);
  Add("sampling", MeasureAbsent, {{Contender::Budgeted(10)}}, probed);
  Add("rate", MeasureAbsent, AtManyBits(), {kPartition, kSmall, kLarge},
      /*batched=*/true);
  Add("peak", MeasurePeakMemory, AtUsualBits({std::nullopt}), {{30'000'000}});
}

}  // namespace
}  // namespace trommel::micro

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv, [] {
    std::fputs(trommel::micro::kUsage, stdout);
    benchmark::PrintDefaultHelp();
  });
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  try {
    benchmark::AddCustomContext("rocksdb",
                                ROCKSDB_NAMESPACE::GetRocksVersionAsString());
    trommel::micro::AddPolicyBenchmarks();
    trommel::micro::AddModelBenchmarks();
    const size_t matched = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return matched > 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "trommel-microbench: %s\n", error.what());
    return 1;
  }
}
