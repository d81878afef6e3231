#include "plugin/budget/miss_model.h"

#include <algorithm>
#include <iterator>
#include <string_view>

namespace trommel::plugin {
namespace {

bool SortsBefore(const rocksdb::Comparator& order, const rocksdb::Slice& a,
                 const rocksdb::Slice& b) {
  return order.CompareWithoutTimestamp(a, false, b, false) < 0;
}

// How much more often something was seen than expected. A few imagined samples
// that met the expectation keep chance from deciding.
double Heat(double seen, double expected) {
  constexpr double kPriorSamples = 8;
  return (seen + kPriorSamples) / (expected + kPriorSamples);
}

}  // namespace

MissModel::MissModel(Files files, const std::vector<SampledLookup>& lookups,
                     const rocksdb::Comparator* order)
    : files_(std::move(files)) {
  for (const auto& [number, file] : files_) {
    entries_ += file.sizes->entries;
    entries_by_level_[file.level] += file.sizes->entries;
  }
  const std::set<uint64_t> bottommost = FindCells(order);
  for (const uint64_t number : bottommost)
    bottom_entries_ += files_.at(number).sizes->entries;
  if (order != nullptr) SumCells(bottommost, lookups, *order);
  for (const auto& [number, file] : files_) {
    const double entries = file.sizes->entries;
    exposures_[number] =
        Estimate({entries, file.level == 0 ? entries : EntriesAt(file.level),
                  bottommost.count(number) != 0, file.range.get()},
                 order);
  }
}

double MissModel::EntriesAt(int level) const {
  const auto found = entries_by_level_.find(level);
  return found == entries_by_level_.end() ? 0 : found->second;
}

std::set<uint64_t> MissModel::FindCells(const rocksdb::Comparator* order) {
  // The deepest level first, and level 0 from its oldest file.
  std::multimap<int, const Files::value_type*> by_depth;
  for (const auto& file : files_) by_depth.emplace(-file.second.level, &file);

  const auto wholly_before = [order](const LiveFile* a, const LiveFile* b) {
    return SortsBefore(*order, a->range->last, b->range->first);
  };
  // A file that overlaps a cell is neither before nor after it, so it is not
  // inserted.
  std::set<const LiveFile*, decltype(wholly_before)> cells(wholly_before);
  std::set<uint64_t> bottommost;
  for (const auto& [depth, entry] : by_depth) {
    const auto& [number, file] = *entry;
    const bool in_last_run =
        depth == by_depth.begin()->first && (depth != 0 || bottommost.empty());
    const bool is_cell =
        order != nullptr && file.range != nullptr && cells.insert(&file).second;
    if (is_cell || in_last_run) bottommost.insert(number);
  }
  cells_.assign(cells.begin(), cells.end());
  return bottommost;
}

void MissModel::SumCells(const std::set<uint64_t>& bottommost,
                         const std::vector<SampledLookup>& lookups,
                         const rocksdb::Comparator& order) {
  if (cells_.empty()) return;
  before_.resize(cells_.size() + 1);
  for (size_t i = 0; i < cells_.size(); ++i) {
    before_[i + 1].bottom_entries =
        before_[i].bottom_entries + cells_[i]->sizes->entries;
  }
  // Where the upper files' keys for each bottommost key rise and fall.
  std::vector<double> steps(before_.size());
  for (const auto& [number, file] : files_) {
    if (bottommost.count(number) != 0) continue;
    const auto [first, end] = file.range != nullptr
                                  ? CellsOf(*file.range, order)
                                  : std::pair(size_t{0}, cells_.size());
    const double below =
        before_[end].bottom_entries - before_[first].bottom_entries;
    steps[first] += file.sizes->entries / std::max(below, 1.0);
    steps[end] -= file.sizes->entries / std::max(below, 1.0);
  }
  for (const SampledLookup& lookup : lookups) {
    const auto after = std::partition_point(
        cells_.begin() + 1, cells_.end(), [&](const LiveFile* cell) {
          return !SortsBefore(order, lookup.key, cell->range->first);
        });
    ++before_[after - cells_.begin()].lookups;
    before_[after - cells_.begin()].absent += lookup.absent;
  }
  double keys_per_entry = 1;
  for (size_t i = 0; i < cells_.size(); ++i) {
    keys_per_entry += steps[i];
    before_[i + 1].keys =
        before_[i].keys + keys_per_entry * cells_[i]->sizes->entries;
    before_[i + 1].lookups += before_[i].lookups;
    before_[i + 1].absent += before_[i].absent;
  }
}

std::pair<size_t, size_t> MissModel::CellsOf(
    const KeyRange& range, const rocksdb::Comparator& order) const {
  const auto first = std::partition_point(
      cells_.begin(), cells_.end(), [&](const LiveFile* cell) {
        return SortsBefore(order, cell->range->last, range.first);
      });
  const auto end =
      std::partition_point(first, cells_.end(), [&](const LiveFile* cell) {
        return !SortsBefore(order, range.last, cell->range->first);
      });
  return {first - cells_.begin(), end - cells_.begin()};
}

Exposure MissModel::Estimate(const NewFile& file,
                             const rocksdb::Comparator* order) const {
  // A run that spans all keys shares the lookups among its files. A bottommost
  // file will do as those that it replaces.
  const double run = file.bottommost ? bottom_entries_
                                     : std::max(file.run_entries, file.entries);
  double keys = file.entries * entries_ / std::max(run, 1.0);
  if (order == nullptr || file.range == nullptr || cells_.empty()) {
    return {std::max(keys, file.entries), file.bottommost};
  }
  const auto [first, end] = CellsOf(*file.range, *order);
  if (first == end) return {file.entries, true};
  const auto sum = [&](double Sums::*field, size_t from, size_t to) {
    return from < to ? before_[to].*field - before_[from].*field : 0;
  };
  // It spans no more than the cells that it touches, and no less than those
  // between its first and last.
  const double touched = sum(&Sums::keys, first, end);
  keys = file.bottommost
             ? file.entries * touched /
                   std::max(sum(&Sums::bottom_entries, first, end), 1.0)
             : std::min(keys, touched);
  if (file.bottommost && file.merges) {
    keys = std::min(keys, file.entries / (1 - kShareToFollow));
  }
  keys = std::max({keys, sum(&Sums::keys, first + 1, end - 1), file.entries});

  const Sums& all = before_.back();
  const double lookups = sum(&Sums::lookups, first, end);
  return {keys * Heat(lookups, all.lookups * touched / std::max(all.keys, 1.0)),
          file.bottommost,
          Heat(sum(&Sums::absent, first, end),
               lookups * all.absent / std::max(all.lookups, 1.0))};
}

}  // namespace trommel::plugin
