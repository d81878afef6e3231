#include "plugin/budget/planner.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "plugin/budget/allocation.h"

namespace trommel::plugin {
namespace {

// The bottom run saves the bits that the runs above it spend. It outlives them,
// so it saves some even when they are small, and never so much that it suffers
// once they have been merged into it.
constexpr double kLeastSaving = 0.25;
constexpr double kMostSaving = 0.55;

// As shares of the budget: what the upper runs may spend while the bottom has
// saved less than that, and the overspend past which new keys get no extra.
constexpr double kLoan = 0.015;
constexpr double kCeiling = 0.022;

// A flush leaves room for level 0 to reach this many files.
constexpr int64_t kUsualLevelZeroFiles = 3;
// More level-0 files of one size than this have mostly been moved down.
constexpr int64_t kMostLevelZeroFiles = 12;

// Past this, a run's false positives are too rare to pay for.
constexpr double kMostExtraBits = 14;

double SumOf(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::vector<double> AllocateBySize(const std::vector<double>& runs,
                                   double bits_per_key) {
  std::vector<Demand> demands;
  demands.reserve(runs.size());
  for (const double entries : runs) demands.push_back({entries, 1});
  return AllocateBits(demands, bits_per_key);
}

// A census, seen from the filter being planned.
struct Survey {
  Survey(const Census& census, const NewFilter& filter)
      : total(Total(census)), merges(!filter.is_flush) {
    for (const auto& [place, tally] : census) {
      merges |= !IsLevelZero(place);
      const bool moved =
          IsLevelZero(place) && tally.files > kMostLevelZeroFiles;
      if (IsAtOrAbove(place, filter.place)) input_entries += tally.entries;
      if (place == kBottom || moved) {
        settled += tally;
      } else if (IsLevelZero(place)) {
        level_zero_files += tally.files;
        other_runs.insert(other_runs.end(), tally.files,
                          tally.entries / static_cast<double>(tally.files));
      } else if (place != filter.place) {
        other_runs.push_back(tally.entries);
      }
    }
  }

  Tally total;
  // Files that will not be rewritten soon: their bits are taken as they are.
  Tally settled;
  // The sizes of the remaining runs, the filter's own aside.
  std::vector<double> other_runs;
  int64_t level_zero_files = 0;
  // The most that a compaction can bring into the filter's run.
  double input_entries = 0;
  // Without compactions that merge, files do not overlap, and a missing key
  // meets one filter however many runs there are.
  bool merges;
};

// The size that the filter's run will have. A guess too high only costs the run
// some bits, while one too low overspends.
double RunEntries(const Survey& survey, const NewFilter& filter) {
  const double so_far = filter.written.entries + filter.entries;
  return std::max({1.0, so_far,
                   IsLevelZero(filter.place) ? filter.expected_file_entries
                                             : survey.input_entries});
}

double PlanBottom(double bits_per_key, Survey survey, const NewFilter& filter) {
  // The runs being merged stand in for those that will grow in their place.
  survey.other_runs.push_back(RunEntries(survey, filter));
  return std::clamp(AllocateBySize(survey.other_runs, bits_per_key).back(),
                    bits_per_key - kMostSaving, bits_per_key - kLeastSaving);
}

double PlanUpper(double bits_per_key, Survey survey, const NewFilter& filter) {
  const double budget = survey.merges ? bits_per_key * survey.total.entries : 0;
  const double saved = -survey.settled.Debt(bits_per_key);
  const double loan = std::clamp(kLoan * budget - saved, 0.0, kLoan * budget);
  // Files planned for another shape of the tree can leave it overspent. Paying
  // back double brings it down while only some of them are rewritten.
  const double debt = survey.total.Debt(bits_per_key);
  const double spare = saved + loan - 2 * std::max(0.0, debt - loan);

  std::vector<double>& runs = survey.other_runs;
  const double run_entries = RunEntries(survey, filter);
  const int64_t room =
      filter.is_flush ? kUsualLevelZeroFiles - survey.level_zero_files : 1;
  runs.insert(runs.end(), std::max<int64_t>(room, 1), run_entries);
  double bits =
      AllocateBySize(runs, std::max(0.0, bits_per_key + spare / SumOf(runs)))
          .back();

  // Keys that come from no counted input must fit under the ceiling. A flush
  // brings new ones. A compaction's may have been ingested, or be those of a
  // bottommost file that has since got a level below it, and whose saving ends.
  const double so_far = filter.written.entries + filter.entries;
  if (filter.is_flush || so_far > survey.input_entries) {
    const double lost_saving = filter.is_flush ? 0 : kMostSaving * so_far;
    const double headroom = kCeiling * budget - debt -
                            filter.written.Debt(bits_per_key) - lost_saving;
    bits =
        std::min(bits, bits_per_key + headroom / std::max(1.0, filter.entries));
  }
  return std::clamp(bits, bits_per_key - (filter.is_flush ? 0 : 1),
                    bits_per_key + kMostExtraBits);
}

}  // namespace

double PlanBitsPerKey(double bits_per_key, const Census& census,
                      const NewFilter& filter) {
  // Under two bits, the saving would leave a filter too weak to matter.
  if (census.empty() || bits_per_key < 2) return bits_per_key;
  Survey survey(census, filter);
  return filter.place == kBottom
             ? PlanBottom(bits_per_key, std::move(survey), filter)
             : PlanUpper(bits_per_key, std::move(survey), filter);
}

}  // namespace trommel::plugin
