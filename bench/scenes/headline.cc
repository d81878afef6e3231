#include "bench/scenes/headline.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "bench/common/parallel.h"

namespace trommel::bench {
namespace {

constexpr std::array<const char*, Headline::kEntryCount> kNames = {
    kBuiltinBloom, kBuiltinRibbon, kRibbonByLevel, "trommel.ribbon", "trommel"};

SceneOutcome PlayAt(Stage& stage, size_t entry, double bits_per_key) {
  const std::string name = entry < Headline::kTrommelRibbon
                               ? kNames[entry]
                               : SizedPolicy(kNames[entry], bits_per_key);
  return stage.Play(stage.Resolve(name, bits_per_key));
}

// Each bit per key about halves the reads, so the secant method on their
// logarithm needs few loads. `last` is the entry's outcome at the full size.
std::optional<SceneOutcome> MatchBaseline(Stage& stage, size_t entry,
                                          SceneOutcome last) {
  constexpr int kMaxLoads = 4;
  // Of the baseline's reads. The search aims below them, to end on a pass.
  constexpr double kAim = 0.97;
  constexpr double kCloseEnough = 0.93;
  const double target = stage.Baseline().wasted_reads;
  double bits = stage.experiment().settings.bits_per_key;
  double halvings_per_bit = 1;
  std::optional<SceneOutcome> best;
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
    SceneOutcome next = PlayAt(stage, entry, next_bits);
    halvings_per_bit = std::clamp(
        std::log2(last.wasted_reads / next.wasted_reads) / (next_bits - bits),
        0.5, 4.0);
    bits = next_bits;
    last = std::move(next);
  }
}

}  // namespace

Settings HeadlineSettings(const std::string& words, Settings base) {
  Settings settings = SceneSettings(words, std::move(base));
  settings.keys = 425'000;
  settings.checkpoints = UINT32_MAX;
  return settings;
}

Headline RunHeadline(const Settings& settings) {
  constexpr size_t kUsualLoads = 13;
  Stage stage(settings, kUsualLoads);
  Headline headline;
  headline.equal_memory = {stage.experiment().ActualSettings(),
                           std::vector<SceneOutcome>(Headline::kEntryCount)};
  headline.equal_reads.resize(Headline::kEntryCount);
  // The others wait for the baseline, and the long searches should start early.
  constexpr std::array kOrder = {Headline::kBloom, Headline::kTrommel,
                                 Headline::kTunedRibbon, Headline::kRibbon,
                                 Headline::kTrommelRibbon};
  RunTasks(kOrder.size(), settings.jobs, [&](size_t task) {
    const size_t entry = kOrder[task];
    const SceneOutcome outcome = PlayAt(stage, entry, settings.bits_per_key);
    headline.equal_memory.outcomes[entry] = outcome;
    headline.equal_reads[entry] = MatchBaseline(stage, entry, outcome);
  });
  return headline;
}

}  // namespace trommel::bench
