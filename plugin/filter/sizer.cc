#include "plugin/filter/sizer.h"

#include <rocksdb/table.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "core/block/block.h"

namespace trommel::plugin {
namespace {

// The table's entry for `level`, or null if it does not apply.
template <typename T>
const T* AtLevel(const std::vector<T>& table, int level) {
  if (table.empty() || level < 0) return nullptr;
  return &table[std::min(static_cast<size_t>(level), table.size() - 1)];
}

// Null for "auto".
const block::Kind* KindAt(const PolicyOptions& options, int level) {
  const std::string* level_kind = AtLevel(options.level_kinds, level);
  const std::string_view name =
      level_kind != nullptr ? *level_kind : options.kind;
  return block::FindKind(
      options.semi_sort && name == kCuckoo ? kSemiSortedCuckoo : name);
}

// Of `only`, or of any kind if that is null. Never zero, which would mean no
// filter.
size_t LeastBytesForRate(const block::Kind* only, size_t entries,
                         double fp_rate) {
  std::pair<double, size_t> least(1, block::kMaxBlockBytes);
  for (const block::Kind* kind : block::Kinds()) {
    if (only != nullptr && kind != only) continue;
    // Among the kinds that reach the rate, the smallest; else the nearest.
    const size_t bytes = block::BytesForFpRate(*kind, entries, fp_rate);
    const double rate = block::FpRate(*kind, entries, bytes);
    least = std::min(least, {std::max(rate, fp_rate), bytes});
  }
  return std::max<size_t>(least.second, 1);
}

}  // namespace

double FixedBitsPerKey(const PolicyOptions& options, int level) {
  if (const double* bits = AtLevel(options.level_bits, level)) return *bits;
  if (!options.fp_rate)
    return options.bits_per_key.value_or(kDefaultBitsPerKey);
  // About one partition's worth: sizing those is the estimates' main use.
  constexpr size_t kTypicalEntries = 4096;
  return 8.0 *
         LeastBytesForRate(KindAt(options, level), kTypicalEntries,
                           *options.fp_rate) /
         kTypicalEntries;
}

FilterSizer::FilterSizer(const PolicyOptions& options,
                         const rocksdb::FilterBuildingContext& context,
                         std::shared_ptr<SizeClassRounder> rounder,
                         std::shared_ptr<Budget> budget)
    : file_budget_(std::move(budget), context),
      kind_(KindAt(options, context.level_at_creation)),
      bits_per_key_(file_budget_.ExpectedBitsPerKey()),
      max_bytes_(block::kMaxBlockBytes) {
  if (AtLevel(options.level_bits, context.level_at_creation) == nullptr) {
    fp_rate_ = options.fp_rate;
  }
  if (options.max_filter_bytes != 0) {
    max_bytes_ = std::min<uint64_t>(max_bytes_, options.max_filter_bytes);
  }
  if (context.table_options.optimize_filters_for_memory) {
    rounder_ = std::move(rounder);
  }
}

FilterPlan FilterSizer::Plan(size_t entries) {
  FileBudget::Grant grant = file_budget_.Plan(static_cast<double>(entries));
  if (grant.bits_per_key <= 0) {
    file_budget_.Spend(static_cast<double>(entries), 0);
    return {nullptr, 0, {}};
  }
  size_t bytes =
      std::min(fp_rate_ ? LeastBytesForRate(kind_, entries, *fp_rate_)
                        : block::BytesFor(entries, grant.bits_per_key),
               max_bytes_);
  if (rounder_ != nullptr) {
    const auto most = static_cast<size_t>(
        std::min(grant.most_bytes, static_cast<double>(max_bytes_)));
    bytes = rounder_->Round(bytes, std::max(bytes, most));
  }
  file_budget_.Spend(static_cast<double>(entries), static_cast<double>(bytes));
  return {&KindFor(entries, bytes), bytes, std::move(grant.note)};
}

size_t FilterSizer::EstimateBytes(size_t entries) const {
  return std::min(block::BytesFor(entries, bits_per_key_), max_bytes_);
}

size_t FilterSizer::EstimateEntries(size_t bytes) const {
  // RocksDB keeps the answer in 32 bits.
  constexpr double kMostEntries = std::numeric_limits<uint32_t>::max();
  const double bits = 8.0 * std::min(bytes, max_bytes_);
  return static_cast<size_t>(std::min(bits / bits_per_key_, kMostEntries));
}

double FilterSizer::FpRate(size_t entries, size_t bytes) const {
  return block::FpRate(KindFor(entries, bytes), entries, bytes);
}

const block::Kind& FilterSizer::KindFor(size_t entries, size_t bytes) const {
  return kind_ != nullptr ? *kind_ : block::BestKind(entries, bytes);
}

}  // namespace trommel::plugin
