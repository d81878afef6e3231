#include "plugin/budget/miss_model.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <tuple>
#include <utility>

namespace trommel::plugin {
namespace {

// How many sampled lookups the starting point weighs as much as: for the number
// of lookups in a range, and for the share of them that miss. Chosen on the
// scenes of docs/budget.md, which trommel-bench --scene measures again.
constexpr double kLeastPriorLookups = 4;
constexpr double kMostPriorLookups = 100;
constexpr double kPriorMisses = 16;
// Lookups may move, and a file's bits are fixed for its life. So no range is
// taken to be colder than this share of the average, which costs little since
// cold files cannot save much anyway, and absent keys no rarer than this.
constexpr double kLeastHeat = 0.5;
constexpr double kLeastMissShare = 0.05;

// The files of a level do not overlap. If their ranges of bytes do, the
// comparator sorts some other way, or the keys differ only past kMostKeyBytes.
bool SortedAsBytes(const std::vector<const LiveFile*>& files) {
  std::vector<const LiveFile*> sorted;
  for (const LiveFile* file : files) {
    if (file->level > 0 && file->range) sorted.push_back(file);
  }
  std::sort(sorted.begin(), sorted.end(), [](const auto* a, const auto* b) {
    return std::tie(a->level, a->range->least) <
           std::tie(b->level, b->range->least);
  });
  size_t overlaps = 0;
  for (size_t i = 1; i < sorted.size(); ++i) {
    const KeyRange& before = *sorted[i - 1]->range;
    const KeyRange& range = *sorted[i]->range;
    if (sorted[i - 1]->level == sorted[i]->level &&
        (range.least < before.greatest || range.least == before.least)) {
      ++overlaps;
    }
  }
  return 4 * overlaps <= sorted.size();
}

}  // namespace

MissModel::MissModel(const std::vector<const LiveFile*>& files,
                     std::vector<SampledLookup> lookups)
    : ordered_(SortedAsBytes(files)), lookups_(std::move(lookups)) {
  const std::vector<bool> bottommost = FindBottommost(files);
  for (size_t i = 0; i < files.size(); ++i) {
    (bottommost[i] ? bottom_entries_ : upper_entries_[files[i]->level]) +=
        files[i]->size.entries;
    deepest_level_ = std::max(deepest_level_, files[i]->level);
  }
  CountLookups();
  live_.reserve(files.size());
  for (size_t i = 0; i < files.size(); ++i) {
    const LiveFile& file = *files[i];
    const double run_entries = bottommost[i] || file.level == 0
                                   ? file.size.entries
                                   : upper_entries_[file.level];
    live_.push_back({DemandOf(file.level, bottommost[i], file.size.entries,
                              run_entries, file.range),
                     bottommost[i]});
  }
}

std::vector<bool> MissModel::FindBottommost(
    const std::vector<const LiveFile*>& files) {
  // The sorted runs, from the oldest up: a level, or one file of level 0.
  std::map<std::pair<int, size_t>, std::vector<size_t>> runs;
  for (size_t i = 0; i < files.size(); ++i) {
    runs[{-files[i]->level, files[i]->level == 0 ? i : 0}].push_back(i);
  }
  std::vector<bool> bottommost(files.size());
  for (const auto& [run, members] : runs) {
    const bool deepest = bottom_.empty() && unplaced_entries_ == 0;
    std::vector<BottomFile> added;
    for (const size_t i : members) {
      const LiveFile& file = *files[i];
      if (!ordered_ || !file.range) {
        bottommost[i] = deepest;
        if (deepest) unplaced_entries_ += file.size.entries;
      } else if (deepest || !Overlaps(file.range)) {
        bottommost[i] = true;
        added.push_back({*file.range, file.size});
      }
    }
    if (!added.empty()) AddToBottom(std::move(added));
  }
  return bottommost;
}

// Leaves the files before the first new one alone, so that a long series of
// flushes with ascending keys takes linear time.
void MissModel::AddToBottom(std::vector<BottomFile> added) {
  const auto by_least = [](const auto& a, const auto& b) {
    return a.range.least < b.range.least;
  };
  const auto unchanged =
      std::lower_bound(bottom_.begin(), bottom_.end(),
                       *std::min_element(added.begin(), added.end(), by_least),
                       by_least) -
      bottom_.begin();
  std::move(added.begin(), added.end(), std::back_inserter(bottom_));
  std::sort(bottom_.begin() + unchanged, bottom_.end(), by_least);
  bottom_[0].before = {};
  for (size_t i = std::max<size_t>(unchanged, 1); i < bottom_.size(); ++i) {
    const BottomFile& before = bottom_[i - 1];
    // Running maxima keep the searches valid even if a few ranges overlap.
    bottom_[i].range.greatest =
        std::max(bottom_[i].range.greatest, before.range.greatest);
    bottom_[i].before = before.before;
    bottom_[i].before += before.size;
  }
}

void MissModel::CountLookups() {
  std::sort(lookups_.begin(), lookups_.end(),
            [](const auto& a, const auto& b) { return a.key() < b.key(); });
  LookupCounts counts;
  counts_before_.reserve(lookups_.size() + 1);
  for (const SampledLookup& lookup : lookups_) {
    counts_before_.push_back(counts);
    ++counts.all;
    if (!lookup.found) {
      ++counts.absent;
    } else if (lookup.place != kBottomPlace) {
      ++counts.found_above_bottom;
    }
  }
  counts_before_.push_back(counts);

  std::vector<double> seen;
  seen.reserve(bottom_.size());
  for (const BottomFile& file : bottom_) {
    seen.push_back(LookupsIn(file.range).all);
  }
  const double all_seen = std::accumulate(seen.begin(), seen.end(), 0.0);
  if (all_seen == 0) return;
  lookups_per_key_ = all_seen / (bottom_entries_ - unplaced_entries_);

  // Even lookups scatter like a Poisson count. The more that the files differ
  // beyond that, the sooner a file's own count is believed.
  double excess_variance = 0;
  double squares = 0;
  for (size_t i = 0; i < seen.size(); ++i) {
    const double expected = bottom_[i].size.entries * lookups_per_key_;
    excess_variance += (seen[i] - expected) * (seen[i] - expected) - expected;
    squares += expected * expected;
  }
  prior_lookups_ = std::max(
      kLeastPriorLookups,
      squares / std::max(excess_variance, squares / kMostPriorLookups));
}

bool MissModel::Overlaps(const std::optional<KeyRange>& range) const {
  return KeysIn(range).most > 0;
}

double MissModel::BottomBitsOverMean(const KeyRange& range) const {
  const auto [first, end] = BottomIn(range);
  const FilterSize here = SizeOf(first, end);
  if (here.entries <= 0 || here.bits <= 0) return 0;
  const FilterSize all = SizeOf(bottom_.begin(), bottom_.end());
  return here.bits / here.entries - all.bits / all.entries;
}

std::pair<MissModel::BottomIterator, MissModel::BottomIterator>
MissModel::BottomIn(const KeyRange& range) const {
  const auto first = std::partition_point(
      bottom_.begin(), bottom_.end(),
      [&](const auto& file) { return file.range.greatest < range.least; });
  return {first,
          std::partition_point(first, bottom_.end(), [&](const auto& file) {
            return file.range.least <= range.greatest;
          })};
}

FilterSize MissModel::SizeOf(BottomIterator first, BottomIterator end) {
  if (first == end) return {};
  FilterSize size = (end - 1)->before;
  size += (end - 1)->size;
  return size -= first->before;
}

MissModel::StoredKeys MissModel::KeysIn(
    const std::optional<KeyRange>& range) const {
  if (!ordered_ || !range) return {0, std::max(bottom_entries_, 1.0)};
  const auto [first, end] = BottomIn(*range);
  if (first == end) return {0, unplaced_entries_};
  const BottomFile& last = *(end - 1);
  const double touched = SizeOf(first, end).entries;
  double inside = touched;
  if (first->range.least < range->least) inside -= first->size.entries;
  if (last.range.greatest > range->greatest) inside -= last.size.entries;
  return {std::max(inside, 0.0), touched + unplaced_entries_};
}

MissModel::LookupCounts MissModel::LookupsIn(const KeyRange& range) const {
  const auto first = std::partition_point(
      lookups_.begin(), lookups_.end(),
      [&](const auto& lookup) { return lookup.key() < range.least; });
  const auto end = std::partition_point(
      first, lookups_.end(),
      [&](const auto& lookup) { return lookup.key() <= range.greatest; });
  const LookupCounts& low = counts_before_[first - lookups_.begin()];
  const LookupCounts& high = counts_before_[end - lookups_.begin()];
  return {high.all - low.all, high.absent - low.absent,
          high.found_above_bottom - low.found_above_bottom};
}

Demand MissModel::DemandOf(int level, bool bottommost, double entries,
                           double run_entries,
                           const std::optional<KeyRange>& range) const {
  // The stored keys in the file's range: its share of its sorted run, within
  // the bounds that the files below it set.
  double keys = entries;
  if (!bottommost && entries > 0) {
    const StoredKeys stored = KeysIn(range);
    assert(stored.least <= stored.most);
    keys = std::max(entries, std::clamp(entries * bottom_entries_ / run_entries,
                                        stored.least, stored.most));
  }

  // A lookup misses a file unless its key is found there or further up. Of the
  // keys found above the bottom, half are taken to lie below an upper level.
  const auto misses = [&](const LookupCounts& counts) {
    if (bottommost) return counts.absent;
    return counts.all - (level == 0 ? 0 : counts.found_above_bottom / 2);
  };
  const LookupCounts& everywhere = counts_before_.back();
  double miss_share = (misses(everywhere) + kLeastPriorLookups) /
                      (everywhere.all + kLeastPriorLookups);
  double heat = 1;
  if (ordered_ && range && lookups_per_key_ > 0) {
    const LookupCounts here = LookupsIn(*range);
    heat = (here.all + prior_lookups_) /
           (keys * lookups_per_key_ + prior_lookups_);
    miss_share =
        (misses(here) + kPriorMisses) / (here.all + kPriorMisses / miss_share);
  }
  return {entries, keys * std::max(heat, kLeastHeat) *
                       std::max(miss_share, kLeastMissShare)};
}

FileDemand MissModel::Estimate(const NewFile& file) const {
  const bool at_bottom =
      file.claims_bottommost ||
      (file.bottom_is_unseen && file.level >= std::max(1, deepest_level_));
  // Of two siblings, the proximal level's has few keys over a wide range.
  const bool bottommost =
      at_bottom &&
      !(file.has_sibling && KeysIn(file.range).least > 2 * file.entries);
  // A guess too high costs the run some bits, and one too low overspends.
  double run_entries = file.expected_entries;
  if (!file.is_flush) {
    run_entries = 0;
    for (const auto& [level, entries] : upper_entries_) {
      if (level <= file.level) run_entries += entries;
    }
  }
  return {DemandOf(file.level, bottommost, file.entries,
                   std::max(run_entries, file.entries), file.range),
          bottommost};
}

}  // namespace trommel::plugin
