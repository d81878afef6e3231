#include "plugin/budget/planner.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "plugin/budget/allocation.h"

namespace trommel::plugin {
namespace {

// A file's bits are fixed for its life, and lookups may move to it. With this
// floor, that at most doubles the reads that it wastes.
constexpr double kMostSavedBits = 1;
// Past this, a file's false positives are too rare to pay for.
constexpr double kMostExtraBits = 14;

// The constants from here on were chosen on the scenes of docs/budget.md. The
// command there measures them again: trommel-bench --scene.

// The bottommost files outlive the runs above them. So they save some bits even
// while those are small, and, unless most lookups find their key, never so many
// that they suffer once those have been merged into them. Under universal
// compaction they are built when there is no other run, and must save for the
// whole cycle.
constexpr double kLeastBottomSaving = 0.25;
constexpr double kMostBottomSaving = 0.55;
constexpr double kUniversalBottomSaving = 0.5;

// Files that were planned for another shape of the tree leave the average a
// little off. The next files make up for it this many times over.
constexpr double kCorrectionGain = 5;
constexpr double kMostCorrectionBits = 0.5;

// As shares of the budget: what the upper runs may overspend while the bottom
// has not saved enough for them; the index of partitioned filters, which comes
// on top; the overspend that a cycle should reach; and the overspend that no
// new filter may pass.
constexpr double kUpperAllowance = 0.008;
constexpr double kPartitionIndexAllowance = 0.012;
constexpr double kUsualPeak = 0.016;
constexpr double kCeiling = 0.02;
// Flushes need their bits most, so compactions must leave them some room.
constexpr double kFlushCeiling = 0.025;

// By default, the next flush starts a compaction.
constexpr int kUsualLevelZeroFiles = 3;

}  // namespace

std::vector<double> ForecastBits(std::vector<Demand> runs, double bits_per_key,
                                 bool last_is_bottommost) {
  if (bits_per_key < kLeastBudgetBits) {
    return std::vector<double>(runs.size(), bits_per_key);
  }
  const BitsRange range = {bits_per_key - kMostSavedBits,
                           bits_per_key + kMostExtraBits};
  std::vector<double> bits(runs.size());
  double base = SolveBase(runs, bits_per_key, range);
  if (last_is_bottommost && runs.size() > 1) {
    const Demand bottom = runs.back();
    runs.pop_back();
    bits.back() = std::max(BitsPerKey(bottom, base, range),
                           bits_per_key - kMostBottomSaving);
    double upper_entries = 0;
    for (const Demand& run : runs) upper_entries += run.entries;
    const double saved = (bits_per_key - bits.back()) * bottom.entries;
    base = SolveBase(runs, bits_per_key + saved / std::max(upper_entries, 1.0),
                     range);
  }
  for (size_t i = 0; i < runs.size(); ++i) {
    bits[i] = BitsPerKey(runs[i], base, range);
  }
  return bits;
}

Planner::Planner(const BudgetGoal& goal,
                 const std::vector<const LiveFile*>& files,
                 std::vector<SampledLookup> lookups, const History& history)
    : budget_(goal.bits_per_key),
      range_{budget_ - kMostSavedBits, budget_ + kMostExtraBits},
      model_(files, std::move(lookups)),
      keeps_bottom_bits_(goal.follow_lookups && history.just_opened &&
                         !model_.has_lookups()) {
  assert(range_.least > 0);
  std::vector<Demand> all;
  std::vector<Demand> bottom;
  std::vector<Demand> upper;
  FilterSize total;
  FilterSize bottom_size;
  int level_zero_files = 0;
  for (size_t i = 0; i < files.size(); ++i) {
    const FilterSize size = files[i]->Counted();
    if (size.entries <= 0) continue;
    const FileDemand& file = model_.live()[i];
    all.push_back(file.demand);
    total += size;
    (file.bottommost ? bottom : upper).push_back(file.demand);
    if (file.bottommost) bottom_size += size;
    if (!file.bottommost && files[i]->level == 0) ++level_zero_files;
  }
  has_filters_ = !all.empty();

  const double allowed =
      goal.counts_partition_index ? kPartitionIndexAllowance * budget_ : 0;
  const auto correction = [&](double overspend) {
    return std::clamp(kCorrectionGain * (allowed - overspend),
                      -kMostCorrectionBits, kMostCorrectionBits);
  };
  const double ideal = SolveBase(all, budget_, range_);
  const double base = ideal + correction(history.usual_overspend);

  const auto base_that_saves = [&](double bits) {
    return SolveBase(bottom, budget_ - bits, range_);
  };
  if (goal.universal) {
    bottom_base_ = base_that_saves(kUniversalBottomSaving);
  } else {
    // In a small tree, the cycle of level 0 swings the average so far that the
    // bottom must save for its peaks.
    const double past_peak = history.peak_overspend - kUsualPeak * budget_;
    bottom_base_ = std::min(ideal, base_that_saves(kLeastBottomSaving)) +
                   correction(std::max(history.usual_overspend, past_peak));
    if (!model_.most_lookups_find_their_key()) {
      bottom_base_ = std::max(bottom_base_, base_that_saves(kMostBottomSaving));
    }
  }
  if (bottom.empty()) bottom_base_ = base;

  // The bottom is rewritten slowly, so the upper runs can spend only what it
  // has really saved, and an allowance.
  const double saved =
      -bottom_size.Overspend(budget_) - history.doubtful_savings;
  double upper_entries = total.entries - bottom_size.entries;
  const auto base_that_spends = [&](double allowance) {
    const double spare =
        saved + allowance * (bottom_size.entries + upper_entries);
    return SolveBase(upper, budget_ + spare / std::max(upper_entries, 1.0),
                     range_);
  };
  upper_base_ =
      std::min(base, base_that_spends(kUpperAllowance * budget_ + allowed));

  // They must still fit under the ceiling when level 0 has filled up.
  NewFile flush;
  flush.is_flush = true;
  flush.entries = history.flush_entries;
  for (; level_zero_files < kUsualLevelZeroFiles; ++level_zero_files) {
    upper.push_back(model_.Estimate(flush).demand);
    upper_entries += flush.entries;
  }
  upper_base_ = std::min(upper_base_, base_that_spends(kCeiling * budget_));
  // New files are denser than the level that they join, so by the rule alone
  // they would leave part of the budget unspent.
  constexpr double kShareOfCorrection = 0.6;
  upper_base_ = std::min(
      base, upper_base_ + kShareOfCorrection * std::max(0.0, base - ideal));
}

double Planner::BitsPerKey(const NewFile& file, double entries,
                           const FilterSize& so_far) const {
  // Files that overlap nothing, as with ascending keys, are one sorted run
  // wherever they lie, and no lookup has been seen in their range.
  if (!has_filters_ || (file.is_flush && !model_.Overlaps(file.range))) {
    return budget_;
  }
  FileDemand estimate = model_.Estimate(file);
  if (keeps_bottom_bits_ && estimate.bottommost && file.range) {
    estimate.demand.misses *= std::exp2(model_.BottomBitsOverMean(*file.range));
  }
  const double wanted = plugin::BitsPerKey(
      estimate.demand, estimate.bottommost ? bottom_base_ : upper_base_,
      range_);
  // The inputs that a compaction has yet to read may all turn out deleted.
  const double room = (file.is_flush ? kFlushCeiling : kCeiling) * budget_ *
                          (so_far.entries + entries) -
                      so_far.Overspend(budget_);
  const double bits = std::min(wanted, budget_ + room / std::max(entries, 1.0));
  assert(bits <= range_.most);
  return std::max(bits, file.is_flush ? budget_ : range_.least);
}

}  // namespace trommel::plugin
