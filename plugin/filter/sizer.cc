#include "plugin/filter/sizer.h"

#include <rocksdb/table.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "core/block/block.h"
#include "plugin/policy/policy_options.h"

namespace trommel::plugin {
namespace {

// The table's entry for `level`, or null if it does not apply.
template <typename T>
const T* AtLevel(const std::vector<T>& table, int level) {
  if (table.empty() || level < 0) return nullptr;
  return &table[std::min(static_cast<size_t>(level), table.size() - 1)];
}

}  // namespace

FilterSizer::FilterSizer(const PolicyOptions& options,
                         const rocksdb::FilterBuildingContext& context,
                         std::shared_ptr<SizeClassRounder> rounder,
                         Budget* budget)
    : bits_per_key_(options.bits_per_key.value_or(kDefaultBitsPerKey)),
      max_bytes_(block::kMaxBlockBytes) {
  const int level = context.level_at_creation;
  const std::string* level_kind = AtLevel(options.level_kinds, level);
  kind_ = ResolveKind(level_kind != nullptr ? *level_kind : options.kind,
                      options.semi_sort);

  if (const double* level_bits = AtLevel(options.level_bits, level)) {
    bits_per_key_ = *level_bits;
  } else if (options.fp_rate) {
    // About one partition's worth: sizing those is the estimates' main use.
    constexpr size_t kTypicalEntries = 4096;
    fp_rate_ = options.fp_rate;
    bits_per_key_ = 8.0 * BytesForFpRate(kTypicalEntries) / kTypicalEntries;
  } else if (budget != nullptr) {
    file_budget_ = budget->BeginFile(context);
    if (file_budget_ != nullptr)
      bits_per_key_ = file_budget_->ExpectedBitsPerKey();
  }
  if (options.max_filter_bytes != 0) {
    max_bytes_ = std::min<uint64_t>(max_bytes_, options.max_filter_bytes);
  }
  if (context.table_options.optimize_filters_for_memory) {
    rounder_ = std::move(rounder);
  }
}

FilterPlan FilterSizer::Plan(const block::HashList& hashes) {
  const size_t entries = hashes.size();
  FileBudget::Grant grant = {bits_per_key_, max_bytes_, {}};
  if (file_budget_ != nullptr) grant = file_budget_->Plan(hashes);
  size_t bytes =
      std::min(fp_rate_ ? BytesForFpRate(entries)
                        : block::BytesFor(entries, grant.bits_per_key),
               max_bytes_);
  if (rounder_ != nullptr) {
    bytes = rounder_->Round(bytes,
                            std::min(bytes + grant.leeway_bytes, max_bytes_));
  }
  if (file_budget_ != nullptr) file_budget_->Spend(entries, bytes);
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

// Never zero, which would mean no filter.
size_t FilterSizer::BytesForFpRate(size_t entries) const {
  std::pair<double, size_t> least(1, block::kMaxBlockBytes);
  for (const block::Kind* kind : block::Kinds()) {
    if (kind_ != nullptr && kind != kind_) continue;
    // Among the kinds that reach the rate, the smallest; else the nearest.
    const size_t bytes = block::BytesForFpRate(*kind, entries, *fp_rate_);
    const double rate = block::FpRate(*kind, entries, bytes);
    least = std::min(least, {std::max(rate, *fp_rate_), bytes});
  }
  return std::max<size_t>(least.second, 1);
}

}  // namespace trommel::plugin
