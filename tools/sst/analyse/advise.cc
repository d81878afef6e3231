#include "tools/sst/analyse/advise.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/block/block.h"
#include "plugin/budget/allocation.h"
#include "plugin/policy/policy_options.h"
#include "tools/sst/analyse/runs.h"

namespace trommel::tools::sst {
namespace {

using Goal = Alternative::Goal;

// Under the least, a level gets no filter. The most is as good as exact.
constexpr double kLeastLevelBits = 1;
constexpr double kMostLevelBits = 32;

// What a table of bits by level gives on one column family.
class Predictor {
 public:
  explicit Predictor(const FamilyReport& family)
      : options_(family.options.value_or(FamilyOptions())),
        all_entries_(family.totals.figures.entries) {
    for (const RunReport& run : family.runs) {
      if (options_.optimize_filters_for_hits && &run == &family.runs.back()) {
        unavoidable_reads_ = run.lookups;
        break;
      }
      if (levels_.empty() || levels_.back().number != run.level) {
        levels_.push_back({run.level});
        demands_.push_back({0, 0});
      }
      demands_.back().misses += run.lookups;
      for (const size_t i : run.files) {
        ++levels_.back().files;
        demands_.back().entries += family.files[i].facts.entries;
        if (options_.Partitions()) {
          partition_index_bytes_ += family.files[i].partition_index_bytes;
        }
      }
    }
  }

  bool has_levels() const { return !levels_.empty(); }
  double unavoidable_reads() const { return unavoidable_reads_; }

  Alternative WithMemory(Goal goal, double bytes) const {
    const auto too_large = [&](const Alternative& alternative) {
      return alternative.filter_bytes > bytes;
    };
    return Predict(goal, Bracket(too_large).first);
  }

  Alternative WithReads(double reads) const {
    const auto good_enough = [&](const Alternative& alternative) {
      return alternative.wasted_reads <= reads;
    };
    return Predict(Goal::kSameReads, Bracket(good_enough).second);
  }

 private:
  struct Level {
    int number = 0;
    double files = 0;
  };

  // The budgets just below and above the one where `holds` becomes true.
  template <typename Predicate>
  std::pair<double, double> Bracket(Predicate holds) const {
    double low = 0;
    double high = 2 * kMostLevelBits;
    while (high - low > 0.001) {
      const double middle = (low + high) / 2;
      (holds(Predict(Goal::kSameMemory, middle)) ? high : low) = middle;
    }
    return {low, high};
  }

  double FpRate(size_t level, double bits) const {
    double entries = demands_[level].entries / levels_[level].files;
    if (options_.Partitions()) {
      entries = std::min(entries, 8 * options_.metadata_block_size / bits);
    }
    const auto count = static_cast<size_t>(std::ceil(entries));
    const size_t bytes = block::BytesFor(count, bits);
    return block::FpRate(block::BestKind(count, bytes), count, bytes);
  }

  Alternative Predict(Goal goal, double budget_bits_per_key) const {
    std::vector<double> bits =
        plugin::AllocateBits(demands_, budget_bits_per_key);
    Alternative alternative;
    alternative.goal = goal;
    alternative.wasted_reads = unavoidable_reads_;
    double total_bits = 0;
    for (size_t i = 0; i < bits.size(); ++i) {
      bits[i] = std::round(100 * std::min(bits[i], kMostLevelBits)) / 100;
      if (bits[i] < kLeastLevelBits) bits[i] = 0;
      total_bits += bits[i] * demands_[i].entries;
      alternative.wasted_reads +=
          demands_[i].misses * (bits[i] > 0 ? FpRate(i, bits[i]) : 1);
    }
    if (total_bits > 0) total_bits += 8 * partition_index_bytes_;
    alternative.filter_bytes = std::llround(total_bits / 8);
    alternative.bits_per_key = total_bits / all_entries_;
    alternative.policy = PolicyString(bits, alternative.bits_per_key);
    return alternative;
  }

  // A level that is empty today gets the bits of the next one that is not.
  std::string PolicyString(const std::vector<double>& bits,
                           double average) const {
    if (bits.size() == 1) return fmt::format("trommel.auto:{:g}", bits.front());
    std::string table;
    for (size_t i = 0, level = 0; i < bits.size(); ++level) {
      table += fmt::format("{}{:g}", level == 0 ? "" : ":", bits[i]);
      if (levels_[i].number == static_cast<int>(level)) ++i;
    }
    return fmt::format("{{id=trommel; bits_per_key={:.3g}; level_bits={}}}",
                       average, table);
  }

  FamilyOptions options_;
  double all_entries_;
  // In step with each other.
  std::vector<Level> levels_;
  std::vector<plugin::Demand> demands_;
  double unavoidable_reads_ = 0;
  double partition_index_bytes_ = 0;
};

void AddAssumptions(const FamilyReport& family,
                    std::vector<std::string>& notes) {
  if (family.options && family.options->optimize_filters_for_hits) {
    notes.emplace_back(
        "optimize_filters_for_hits leaves the last level without a filter "
        "under any policy.");
  }
  if (!KeyOrder(family.comparator, 0).known()) {
    notes.emplace_back(
        "The comparator is unknown, so every sorted run is taken to span all "
        "keys.");
  }
  if (!family.wasted_reads) {
    notes.emplace_back("The rate of today's foreign filters is unknown.");
  }
}

FamilyAdvice AdviseFamily(const FamilyReport& family,
                          std::optional<double> memory_bytes) {
  FamilyAdvice advice;
  advice.family = &family;
  const FilterFigures& today = family.totals.figures;
  if (today.entries == 0) {
    advice.notes.emplace_back("There are no keys in SST files to go by.");
    return advice;
  }
  AddAssumptions(family, advice.notes);
  const Predictor predictor(family);
  if (!predictor.has_levels()) return advice;

  // An alternative with no filter at all is not one.
  const auto offer = [&](Alternative alternative) {
    if (alternative.filter_bytes == 0) return false;
    advice.alternatives.push_back(std::move(alternative));
    return true;
  };
  if (offer(predictor.WithMemory(Goal::kSameMemory, today.filter_bytes)) &&
      family.wasted_reads > predictor.unavoidable_reads()) {
    offer(predictor.WithReads(*family.wasted_reads));
  }
  if (memory_bytes) {
    if (!offer(predictor.WithMemory(Goal::kGivenMemory, *memory_bytes))) {
      advice.notes.emplace_back("--memory is too small for any filter here.");
    }
  } else if (today.BitsPerKey() < kLeastLevelBits &&
             predictor.unavoidable_reads() == 0) {
    offer(predictor.WithMemory(
        Goal::kDefaultMemory,
        block::BytesFor(today.entries, plugin::kDefaultBitsPerKey)));
  }
  return advice;
}

}  // namespace

std::vector<FamilyAdvice> Advise(const SourceReport& database,
                                 std::optional<uint64_t> memory_bytes) {
  double all_entries = 0;
  for (const FamilyReport& family : database.families) {
    all_entries += family.totals.figures.entries;
  }
  std::vector<FamilyAdvice> advice;
  for (const FamilyReport& family : database.families) {
    std::optional<double> share;
    if (memory_bytes && all_entries > 0) {
      share = *memory_bytes * (family.totals.figures.entries / all_entries);
    }
    advice.push_back(AdviseFamily(family, share));
  }
  return advice;
}

}  // namespace trommel::tools::sst
