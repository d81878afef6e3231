#include "bench/scenes/equal_memory.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include "bench/common/parallel.h"

namespace trommel::bench {
namespace {

constexpr std::array<const char*, Comparison::kEntryCount> kNames = {
    kBuiltinBloom, kBuiltinRibbon, kRibbonByLevel, "trommel.ribbon", "trommel"};

// Each bit per key about halves the reads, so the secant method on their
// logarithm needs few loads. `last` is the outcome at `bits`.
std::optional<Outcome> Match(double target, double bits, Outcome last,
                             const std::function<Outcome(double)>& play_at) {
  constexpr int kMaxLoads = 4;
  // Of the target. The search aims below it, to end on a pass.
  constexpr double kAim = 0.97;
  constexpr double kCloseEnough = 0.93;
  double halvings_per_bit = 1;
  std::optional<Outcome> best;
  for (int loads = 0;; ++loads) {
    if (last.wasted_reads <= target) {
      if (!best || last.bits_per_key < best->bits_per_key) best = last;
      if (last.wasted_reads >= kCloseEnough * target) return best;
    }
    if (loads == kMaxLoads || last.wasted_reads == 0) return best;

    const double halvings = std::log2(last.wasted_reads / (kAim * target));
    const double wanted =
        std::clamp(bits + halvings / halvings_per_bit, 0.25, 64.0);
    const double next_bits = std::round(100 * wanted) / 100;
    if (next_bits == bits) return best;
    Outcome next = play_at(next_bits);
    halvings_per_bit = std::clamp(
        std::log2(last.wasted_reads / next.wasted_reads) / (next_bits - bits),
        0.5, 4.0);
    bits = next_bits;
    last = std::move(next);
  }
}

}  // namespace

Comparison CompareAtEqualMemory(const Scene& scene) {
  constexpr size_t kUsualLoads = 13;
  const Stage stage(scene);
  const double bits = scene.bits_per_key;
  tools::ProgressBar progress(scene.name, kUsualLoads * stage.scene.flushes);
  const Outcome bloom =
      PlayOnce(stage, stage.Resolve(kBuiltinBloom, bits), progress);
  Comparison comparison = {
      {stage.scene, std::vector<Outcome>(Comparison::kEntryCount, bloom)},
      std::vector<std::optional<Outcome>>(Comparison::kEntryCount, bloom)};
  // The long searches start first.
  constexpr std::array kOrder = {Comparison::kTrommel, Comparison::kTunedRibbon,
                                 Comparison::kRibbon,
                                 Comparison::kTrommelRibbon};
  RunTasks(kOrder.size(), scene.jobs, [&](size_t task) {
    const size_t entry = kOrder[task];
    const auto play_at = [&](double size) {
      const std::string name = entry < Comparison::kTrommelRibbon
                                   ? kNames[entry]
                                   : SizedPolicy(kNames[entry], size);
      return PlayOnce(stage,
                      name == kRibbonByLevel
                          ? TuneRibbonByLevel(stage, bloom, size)
                          : stage.Resolve(name, size),
                      progress);
    };
    const Outcome& outcome = comparison.equal_memory.outcomes[entry] =
        play_at(bits);
    comparison.equal_reads[entry] =
        Match(bloom.wasted_reads, bits, outcome, play_at);
  });
  return comparison;
}

}  // namespace trommel::bench
